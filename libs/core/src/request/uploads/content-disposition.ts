import { isUtf8 } from 'node:buffer';
import { unableToMap } from '../../problem/problem-exception.js';
import { percentDecode, UNDECODABLE } from '../text-pairs.js';

/** The names in a `Content-Disposition` header (RFC 6266, RFC 7578). */
export interface Disposition {
  readonly name?: string;
  /** Fit to be shown. */
  readonly fileName?: string;
}

const PARAMETER = /;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g;

// Control characters, and the marks that turn text around so that "exe.pdf" is really "fdp.exe".
const UNSAFE = /[\p{Cc}\u200e\u200f\u202a-\u202e\u2066-\u2069]/gu;

export function dispositionOf(header = ''): Disposition {
  const parameters = new Map<string, string>();
  for (const [, key, quoted, bare] of header.matchAll(PARAMETER)) {
    parameters.set(key.toLowerCase(), quoted?.replace(/\\(["\\])/g, '$1') ?? bare.trim());
  }
  const fileName = extended(parameters.get('filename*')) ?? plain(parameters.get('filename'));
  return { name: plain(parameters.get('name')), fileName: fileName && lastPartOf(fileName.replace(UNSAFE, '')) };
}

function plain(value?: string): string | undefined {
  if (value === undefined) return undefined;
  // Headers are read as Latin-1, and clients write UTF-8.
  const bytes = Buffer.from(value, 'latin1');
  if (!isUtf8(bytes)) throw unableToMap('A name in Content-Disposition is not valid UTF-8.');
  // Browsers escape these three, and no others.
  return bytes.toString().replace(/%(22|0D|0A)/g, decodeURIComponent);
}

function extended(value = ''): string | undefined {
  const escaped = /^utf-8'[^']*'(.*)$/i.exec(value)?.[1];
  const text = escaped && percentDecode(escaped);
  return text === UNDECODABLE ? undefined : text;
}

function lastPartOf(path: string): string {
  const name = path.split(/[/\\]/).at(-1)!;
  return name === '.' || name === '..' ? '' : name;
}
