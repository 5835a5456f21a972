/** One difference between two documents, in words. */
export interface Change {
  readonly text: string;
  readonly breaking: boolean;
}

const LONGEST_VALUE = 60;

/** `"old" to "new"`, or the one that there is. Nothing, where they are too long to read. */
export function valuesOf(before: unknown, after: unknown): string {
  const values = [before, after].filter((value) => value !== undefined).map((value) => JSON.stringify(value));
  return values.every(({ length }) => length <= LONGEST_VALUE) ? values.join(' to ') : '';
}
