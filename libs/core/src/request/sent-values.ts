import { isObject } from '../../../support/src/index.js';
import type { BindingRun } from './binding-run.js';
import { checkDepth } from './json-body.js';

export type Separator = string | RegExp;

/** The items of a list in text: one value, a repeated key, or `ids[0]=1&ids[1]=2`. Nothing, for other brackets. */
export function itemsIn(sent: unknown, separator?: Separator): unknown[] | undefined {
  const keys = isObject(sent) ? Object.keys(sent) : [];
  const isIndexed = keys.length > 0 && keys.every((key, index) => key === String(index));
  if (isObject(sent) && !isIndexed) return undefined;
  const items = isIndexed ? Object.values(sent as object) : [sent].flat();
  return separator ? items.flatMap((item) => (typeof item === 'string' ? item.split(separator) : item)) : items;
}

/** OpenAPI has a form carry an object as JSON text, and so generated clients send it. */
export function embeddedJsonIn(sent: unknown, opening: '{' | '[', run: BindingRun): object | undefined {
  if (run.source !== 'body' || typeof sent !== 'string' || !sent.trimStart().startsWith(opening)) return undefined;
  let value: object;
  try {
    value = JSON.parse(sent);
  } catch {
    // It stays text, which the field refuses along with the other faults.
    return undefined;
  }
  checkDepth(value, run.limits.depth);
  return value;
}
