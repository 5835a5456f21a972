import { CliError } from './cli-command.js';

/** Reads UTF-8, or UTF-16 with a byte-order mark, which is what PowerShell's redirection writes. */
export function decodeText(bytes: Buffer, what: string): string {
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes('\0')) return text;
  } catch {
    // Refused below, like UTF-16 with no mark.
  }
  throw new CliError(`${what} is not valid text. Encode it as UTF-8.`);
}
