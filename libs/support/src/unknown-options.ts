/** A misspelt option would otherwise leave its default in force without a word. */
export function refuseUnknownOptions<T extends object>(
  owner: string,
  options: T,
  known: readonly (keyof T & string)[],
): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key as keyof T & string));
  if (unknown) throw new TypeError(`${owner}: "${unknown}" is no option. Use one of ${known.join(', ')}.`);
}
