import { JsonBytes } from './json-bytes.js';
import { toJson } from './json.js';

const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT, COMMA, COLON] = Buffer.from('[]{},:');
const [QUOTE, DASH, TIME, POINT] = Buffer.from('"-T.');
const LONGEST_TEXT_BODY = 16 * 1024;
const DAY_MS = 86_400_000;
const LARGEST_KEPT_BUFFER = 2 ** 21;

/** One buffer serves every reply. It is away while in use, so a write that fails or nests shares nothing. */
let spare: JsonBytes | undefined;

/** Gives what `toJson` gives, in less time for plain data. */
export const jsonText = (value: unknown): string => written(value, Infinity) as string;

/** The same, but as bytes if it is long: a string of it would only be measured and encoded again. */
export const jsonBody = (value: unknown): string | Buffer => written(value, LONGEST_TEXT_BODY);

function written(value: unknown, longestText: number): string | Buffer {
  const out = spare ?? new JsonBytes();
  spare = undefined;
  const json = !write(value, out) ? toJson(value) : out.length > longestText ? out.toBuffer() : out.toString();
  out.clear();
  if (out.capacity <= LARGEST_KEPT_BUFFER) spare = out;
  return json;
}

/** False for a value whose JSON can depend on where it stands. What holds it then goes to `toJson` as a whole. */
function write(value: unknown, out: JsonBytes): boolean {
  if (typeof value === 'string') out.string(value);
  else if (typeof value === 'number') out.ascii(Number.isFinite(value) ? '' + value : 'null');
  else if (typeof value === 'boolean') out.ascii(value ? 'true' : 'false');
  else if (value === null) out.ascii('null');
  else return typeof value === 'object' && writeComposite(value, out);
  return true;
}

function writeComposite(value: object, out: JsonBytes): boolean {
  const { toJSON, constructor } = value as { toJSON?: unknown; constructor: unknown };
  if (toJSON !== undefined) {
    return toJSON === Date.prototype.toJSON && constructor === Date && writeDate(value as Date, out);
  }
  const start = out.length;
  if (Array.isArray(value) ? writeList(value, out) : constructor === Object && writeObject(value, out)) return true;
  out.length = start;
  out.json(toJson(value));
  return true;
}

function writeList(items: readonly unknown[], out: JsonBytes): boolean {
  out.mark(OPEN_LIST);
  for (let index = 0; index < items.length; index++) {
    if (index > 0) out.mark(COMMA);
    if (!write(items[index], out)) return false;
  }
  out.mark(CLOSE_LIST);
  return true;
}

function writeObject(object: object, out: JsonBytes): boolean {
  out.mark(OPEN_OBJECT);
  const start = out.length;
  for (const name in object) {
    // In this very form, V8 answers it from the loop's own list of names.
    if (!Object.prototype.hasOwnProperty.call(object, name)) continue;
    if (out.length > start) out.mark(COMMA);
    out.string(name);
    out.mark(COLON);
    if (!write((object as Record<string, unknown>)[name], out)) return false;
  }
  out.mark(CLOSE_OBJECT);
  return true;
}

function writeDate(date: Date, out: JsonBytes): boolean {
  const year = date.getUTCFullYear();
  if (!(year >= 0 && year <= 9999)) return false;
  out.digits(QUOTE, year, 4);
  out.digits(DASH, date.getUTCMonth() + 1, 2);
  out.digits(DASH, date.getUTCDate(), 2);
  const time = date.getTime() - Math.floor(date.getTime() / DAY_MS) * DAY_MS;
  out.digits(TIME, time / 3_600_000, 2);
  out.digits(COLON, ((time / 60_000) | 0) % 60, 2);
  out.digits(COLON, ((time / 1000) | 0) % 60, 2);
  out.digits(POINT, (time | 0) % 1000, 3);
  out.ascii('Z"');
  return true;
}
