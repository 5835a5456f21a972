const [QUOTE, BACKSLASH, ZERO] = Buffer.from('"\\0');
const FIRST_SIZE = 16 * 1024;
/** Longer text is faster through V8's own loops. */
const LONGEST_COPIED_TEXT = 256;

/** JSON text as it is gathered. Joining strings would leave several objects for the collector for each value. */
export class JsonBytes {
  /** How many bytes are in use. Lowering it takes back what came after. */
  length = 0;
  private bytes = Buffer.allocUnsafeSlow(FIRST_SIZE);
  private isAscii = true;

  /** One character of ASCII. */
  mark(code: number): void {
    this.room(1)[this.length++] = code;
  }

  /** Text that is JSON already. */
  json(text: string): void {
    const count = this.room(Buffer.byteLength(text)).write(text, this.length);
    this.length += count;
    if (count !== text.length) this.isAscii = false;
  }

  /** A few characters of JSON, all in ASCII. */
  ascii(text: string): void {
    const bytes = this.room(text.length);
    let at = this.length;
    for (let index = 0; index < text.length; index++) bytes[at++] = text.charCodeAt(index);
    this.length = at;
  }

  string(text: string): void {
    if (text.length > LONGEST_COPIED_TEXT) return this.json(JSON.stringify(text));
    const bytes = this.room(text.length * 3 + 2);
    let at = this.length;
    bytes[at++] = QUOTE;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code >= 0x20 && code < 0x80 && code !== QUOTE && code !== BACKSLASH) {
        bytes[at++] = code;
        continue;
      }
      // Escapes and surrogates are V8's business. The rest is two or three bytes of UTF-8.
      if (code < 0x80 || (code >= 0xd800 && code <= 0xdfff)) return this.json(JSON.stringify(text));
      if (code >= 0x800) bytes[at++] = 0xe0 | (code >> 12);
      bytes[at++] = code >= 0x800 ? 0x80 | ((code >> 6) & 0x3f) : 0xc0 | (code >> 6);
      bytes[at++] = 0x80 | (code & 0x3f);
      this.isAscii = false;
    }
    bytes[at++] = QUOTE;
    this.length = at;
  }

  /** A character of ASCII, and then a whole number in exactly `count` digits. */
  digits(before: number, number: number, count: number): void {
    const bytes = this.room(count + 1);
    const start = this.length;
    bytes[start] = before;
    for (let at = start + count, rest = number | 0; at > start; at--, rest = (rest / 10) | 0)
      bytes[at] = ZERO + (rest % 10);
    this.length = start + count + 1;
  }

  toString(): string {
    return this.bytes.toString(this.isAscii ? 'latin1' : 'utf8', 0, this.length);
  }

  /** A copy, since the next reply overwrites these bytes while a socket may still be sending them. */
  toBuffer(): Buffer {
    return Buffer.from(this.bytes.subarray(0, this.length));
  }

  clear(): void {
    this.length = 0;
    this.isAscii = true;
  }

  get capacity(): number {
    return this.bytes.length;
  }

  private room(count: number): Buffer {
    if (this.length + count > this.bytes.length) this.grow(count);
    return this.bytes;
  }

  private grow(count: number): void {
    const larger = Buffer.allocUnsafeSlow(this.bytes.length * 2 + count);
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }
}
