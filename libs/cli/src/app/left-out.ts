import { standInFor } from './stand-in.js';

export type Factory = (...dependencies: unknown[]) => unknown;

/** How `async` reads once TypeScript, SWC or Babel has compiled it for an older target. */
const COMPILED_ASYNC = /__awaiter|_async_?to_?generator/i;

const leftOut = new WeakMap<object, { token: unknown; build(): Promise<unknown> }>();

const recordOf = (value: unknown) => leftOut.get(value as object);

function leaveOut(token: unknown, make: () => Promise<unknown>): unknown {
  const standIn = standInFor(token);
  let made: Promise<unknown> | undefined;
  // A database that is down must not stop us. If its stand-in shows in the output, that is reported.
  leftOut.set(standIn, { token, build: () => (made ??= make().catch(() => standIn)) });
  return standIn;
}

const built = (values: unknown[], isWanted: (value: unknown) => boolean = () => true): Promise<unknown[]> =>
  Promise.all(values.map((value) => (isWanted(value) && recordOf(value)?.build()) || value));

/** The factory of a provider that the routes do not need. If it would have to be waited for, it gives a stand-in. */
export function withoutWaiting(factory: Factory, token: unknown): Factory {
  const isAsync = factory.constructor.name === 'AsyncFunction' || COMPILED_ASYNC.test(String(factory));
  return (...dependencies) => {
    const later = (): unknown => leaveOut(token, async () => factory(...(await built(dependencies))));
    if (isAsync) return later();
    try {
      const made = factory(...dependencies);
      if (typeof (made as PromiseLike<unknown> | undefined)?.then !== 'function') return made;
      // Nobody may ever wait for it, and then its failure must not end the process.
      Promise.resolve(made).catch(() => undefined);
      return leaveOut(token, async () => made);
    } catch (error) {
      if (dependencies.some(recordOf)) return later();
      throw error;
    }
  };
}

/** The factory of a provider that the routes need. It runs again with the real thing if it looked into a stand-in. */
export function withWhatItReads(factory: Factory): Factory {
  return async (...dependencies) => {
    if (!dependencies.some(recordOf)) return factory(...dependencies);
    const read = new Set<unknown>();
    const watched = dependencies.map((it) => (recordOf(it) ? standInFor(recordOf(it)!.token, () => read.add(it)) : it));
    try {
      const made = await factory(...watched);
      if (read.size === 0) return made;
    } catch {
      // A stand-in can be refused for its type alone, without being read.
      if (read.size === 0) return factory(...(await built(dependencies)));
    }
    return factory(...(await built(dependencies, (it) => read.has(it))));
  };
}
