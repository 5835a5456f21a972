import { isAscii, isUtf8 } from 'node:buffer';
import { ProblemException, unableToMap } from '../problem/problem-exception.js';

function markedEncodingOf(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : undefined;
}

/** Decodes by the byte-order mark, else by the declared charset, else as UTF-8. No byte is ever replaced. */
export function decodeText(bytes: Buffer, charset?: string): string {
  const marked = markedEncodingOf(bytes);
  const label = marked ?? charset?.toLowerCase() ?? 'utf-8';
  if (!marked && label === 'utf-8' && isUtf8(bytes)) return bytes.toString();

  const decoder = decoderFor(label);
  try {
    // The Encoding Standard reads ASCII as windows-1252, which would be a guess.
    if (label.endsWith('ascii') && !isAscii(bytes)) throw new RangeError();
    // Outside stream mode, some versions of Node read windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw unableToMap(
      `The body has bytes that are not valid ${label.toUpperCase()}. Send UTF-8, or name the real charset in Content-Type.`,
    );
  }
}

function decoderFor(label: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(label, { fatal: true });
  } catch {
    throw new ProblemException({ status: 415, detail: 'The charset of the body is not supported. Send UTF-8.' });
  }
}
