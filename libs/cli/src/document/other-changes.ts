import { isDeepStrictEqual } from 'node:util';
import { type Change, valuesOf } from './change.js';

type Plain = Record<string, unknown>;

/** How a client presents its credentials. */
const SCHEME_KEYWORD = /^components\.securitySchemes\..+\.(type|in|name|scheme|tokenUrl|authorizationUrl)$/;

/** What changed beside the operations. A component that they use, before and after, is reported with them. */
export function changesOutsidePaths(before: object, after: object): Change[] {
  const [was, is] = [usedBy(before), usedBy(after)];
  const isCovered = (place: string): boolean => place === 'paths' || (was.has(place) && is.has(place));
  return plainChanges(before, after, isCovered);
}

/** Each place at which two JSON values differ, as in `servers.0.url`. */
export function plainChanges(
  before: unknown,
  after: unknown,
  skips?: (place: string) => boolean,
  place = '',
): Change[] {
  if (skips?.(place) || isDeepStrictEqual(before, after)) return [];
  if (isNested(before) && isNested(after)) {
    return Object.keys({ ...before, ...after }).flatMap((key) =>
      plainChanges(before[key], after[key], skips, place ? `${place}.${key}` : key),
    );
  }
  const verb = before === undefined ? 'added' : after === undefined ? 'removed' : 'changed';
  const shown = valuesOf(before, after);
  return [
    { text: `${place} ${verb}${shown && `: ${shown}`}`, breaking: verb === 'changed' && SCHEME_KEYWORD.test(place) },
  ];
}

const isNested = (value: unknown): value is Plain => typeof value === 'object' && value !== null;

/** The places of the components that the operations reach. */
function usedBy({
  paths,
  components,
}: {
  paths?: object;
  components?: Record<string, Plain | undefined>;
}): Set<string> {
  const used = new Set<string>();
  const pending: unknown[] = [paths];
  for (const value of pending) {
    for (const [, kind, name] of JSON.stringify(value ?? null).matchAll(/"#\/components\/(\w+)\/([\w.-]+)/g)) {
      const place = `components.${kind}.${name}`;
      if (!used.has(place)) pending.push(components?.[kind]?.[name]);
      used.add(place);
    }
  }
  return used;
}
