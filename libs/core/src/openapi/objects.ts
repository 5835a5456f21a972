import { isObject } from '../../../support/src/index.js';

/** Any part of an OpenAPI document. */
export type Json = Record<string, unknown>;

export function mapValues<T>(object: object, map: (value: never, key: string) => T): Record<string, T> {
  // Starting from a copy, a key such as `__proto__` stays a plain key.
  const mapped: Record<string, T> = { ...object };
  for (const key in mapped) mapped[key] = map(mapped[key] as never, key);
  return mapped;
}

export const pickBy = (object: object, keeps: (value: unknown, key: string) => boolean): Json =>
  Object.fromEntries(Object.entries(object).filter(([key, value]) => keeps(value, key)));

export const defined = (object: object): Json => pickBy(object, (value) => value !== undefined);

/** Merges objects at every depth. A list, a schema, an example or a reference replaces, and `null` removes. */
export function merged(base: Json, changes: Json): Json {
  const result = { ...base };
  for (const [key, change] of Object.entries(defined(changes))) {
    const old = result[key];
    const replaces = !isObject(old) || !isObject(change) || '$ref' in change || /^(schema|example|value)$/.test(key);
    if (change === null && old !== undefined) delete result[key];
    else result[key] = replaces ? change : merged(old, change);
  }
  // OpenAPI allows only one of the two.
  if (changes.example !== undefined && changes.examples === undefined) delete result.examples;
  return result;
}
