import { createHash } from 'node:crypto';

function canonical(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The SHA-256 of JSON values, whatever the order of their keys. */
export function digestOf(...values: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(values, canonical)).digest('base64url');
}
