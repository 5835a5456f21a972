/** A number of seconds, digits as text (`'60'`, also seconds), or text with a unit: `ms`, `s`, `m`, `h`, `d` or `w`. */
export type Duration = number | string;

const MILLISECONDS: Record<string, number> = { ms: 1, s: 1e3, m: 6e4, h: 36e5, d: 864e5, w: 6048e5 };

/** Reads the value of the option with the given name, and throws if it is no duration. */
export function toMilliseconds(duration: Duration, option: string): number {
  const [, amount, unit = 's'] = /^(\d+(?:\.\d+)?) ?(ms|s|m|h|d|w)?$/.exec(String(duration).trim()) ?? [];
  if (amount === undefined) {
    throw new Error(`${option}: "${duration}" is not a duration. Give seconds, or text such as '30s', '15m' or '7d'.`);
  }
  return Math.round(Number(amount) * MILLISECONDS[unit]);
}

/** The same, for an option that has no meaning at zero. */
export function toPositiveMilliseconds(duration: Duration, option: string): number {
  const milliseconds = toMilliseconds(duration, option);
  if (milliseconds === 0) throw new Error(`${option}: it must be longer than zero.`);
  return milliseconds;
}
