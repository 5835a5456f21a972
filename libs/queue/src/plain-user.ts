import { types } from 'node:util';

/** `request.user` as plain data. It is often an entity, whose class a worker cannot rebuild. */
export const plainUser = (user: unknown): unknown => plain(user, []);

function plain(value: unknown, owners: readonly object[]): unknown {
  if (typeof value === 'function' || typeof value === 'symbol') return undefined;
  if (typeof value !== 'object' || value === null || types.isDate(value) || Buffer.isBuffer(value)) return value;
  // A relation that leads back to its owner has no end.
  if (owners.includes(value)) return undefined;
  const inner = (member: unknown): unknown => plain(member, [...owners, value]);
  if (Array.isArray(value)) return value.map(inner);
  if (types.isSet(value)) return new Set([...value].map(inner));
  if (types.isMap(value)) return new Map([...value].map(([key, member]) => [inner(key), inner(member)]));

  // Ids and decimals write themselves as a single value.
  const json: unknown = 'toJSON' in value && typeof value.toJSON === 'function' ? value.toJSON() : value;
  if (Object(json) !== json) return json;
  const entries = [...gotFrom(value), ...Object.entries(value)];
  return Object.fromEntries(entries.map(([key, member]) => [key, inner(member)]));
}

/** What the getters of its classes give, but for objects, which they could make anew without end. */
function* gotFrom(instance: object): Iterable<[string, unknown]> {
  const isSingle = (value: unknown): boolean => Object(value) !== value || types.isDate(value);
  for (let at = Object.getPrototypeOf(instance); at && Object.getPrototypeOf(at); at = Object.getPrototypeOf(at)) {
    for (const [key, { get }] of Object.entries(Object.getOwnPropertyDescriptors(at))) {
      try {
        const value: unknown = get && Reflect.get(instance, key);
        // Nobody waits for a lazy relation, so its failure must not end the process.
        if (types.isPromise(value)) value.catch(() => undefined);
        if (value !== undefined && [value].flat().every(isSingle)) yield [key, value];
      } catch {
        // A relation that is not loaded.
      }
    }
  }
}
