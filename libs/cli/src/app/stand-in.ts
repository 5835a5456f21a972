import { CliError } from '../cli-command.js';

const MARK = /~not-built~(\w*)/;

/** Takes the place of a provider that was not built. Every member of it, and every call, gives the stand-in again. */
export function standInFor(token: unknown, onRead?: () => void): object {
  const type = typeof token === 'function' ? token : undefined;
  const asText = (): string => `~not-built~${(type?.name ?? String(token)).replace(/\W/g, '')}`;
  const members = new Map<PropertyKey, unknown>([
    ['then', undefined],
    ['constructor', type ?? Object],
    ['toJSON', asText],
    [Symbol.toPrimitive, asText],
    [Symbol.iterator, () => [].values()],
  ]);
  const standIn: object = new Proxy(() => undefined, {
    get(_target, key) {
      // Every `await` asks for `then`.
      if (key !== 'then') onRead?.();
      return members.has(key) ? members.get(key) : standIn;
    },
    getPrototypeOf: () => type?.prototype ?? Object.prototype,
    set: () => true,
    apply: () => standIn,
  });
  return standIn;
}

/** Refuses output that a stand-in has leaked into, as a title or a prefix from an asynchronous source would. */
export function assertNoStandIn(output: unknown): void {
  const [, name] = MARK.exec(JSON.stringify(output)) ?? [];
  if (name === undefined) return;
  throw new CliError(`The output depends on the asynchronous provider ${name}, which was not built. Add --connect.`);
}
