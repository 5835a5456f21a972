// Strict readers of text. Each gives undefined for text that it would have to round or guess at.

const BOOLEANS = new Map([
  ...['true', '1', 'yes', 'on'].map((word): [string, boolean] => [word, true]),
  ...['false', '0', 'no', 'off'].map((word): [string, boolean] => [word, false]),
]);

export const readBoolean = (text: string): boolean | undefined => BOOLEANS.get(text.toLowerCase());

const DECIMAL = /^[+-]?(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

export function readNumber(text: string): number | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const value = Number(text);
  if (!Number.isSafeInteger(value)) return value;
  // "1.0000000000000000001" and "1e-400" come out whole, though they are not.
  const [, whole, fraction = '', exponent = '0'] = match;
  const afterPoint = (whole + fraction).slice(Math.max(0, whole.length + Number(exponent)));
  return /[1-9]/.test(afterPoint) ? undefined : value;
}

// Parsing takes more than linear time, so the digits are bounded.
export const readBigint = (text: string): bigint | undefined =>
  /^[+-]?\d{1,1000}$/.test(text) ? BigInt(text) : undefined;

const ISO_DATE =
  /^(\d{4}-\d\d-(\d\d))(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)?(?:Z|([+ -])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?$/i;

/** `plusIsSpace`: a query decodes "+" as a space, and people paste offsets unescaped. */
export function readDate(text: string, plusIsSpace: boolean): Date | undefined {
  const match = ISO_DATE.exec(text);
  if (!match) return undefined;
  const [, day, dayOfMonth, hour = '00', minute = '00', second = '00', fraction = '', sign, hours, minutes] = match;
  if (sign === ' ' && !plusIsSpace) return undefined;
  // Date would take February 31 as a day in March.
  if (new Date(day).getUTCDate() !== Number(dayOfMonth)) return undefined;
  const offset = sign ? `${sign === '-' ? '-' : '+'}${hours}:${minutes ?? '00'}` : 'Z';
  return new Date(`${day}T${hour}:${minute}:${second}.${fraction.padEnd(3, '0').slice(0, 3)}${offset}`);
}
