const bigintAsText = (_key: string, value: unknown): unknown => (typeof value === 'bigint' ? String(value) : value);

/** `JSON.stringify`, with a bigint as its digits. */
export function toJson(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch {
    // A replacer is slow, so it is used only once the plain way has failed.
    return JSON.stringify(value, bigintAsText);
  }
}
