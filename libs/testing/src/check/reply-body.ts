import type { OutgoingHttpHeaders } from 'node:http';
import { brotliDecompressSync, unzipSync } from 'node:zlib';

const UNPACKERS = new Map([
  ['gzip', unzipSync],
  ['deflate', unzipSync],
  ['br', brotliDecompressSync],
]);

export const mediaTypeOf = (headers: OutgoingHttpHeaders): string =>
  String(headers['content-type'] ?? '')
    .split(';')[0]
    .trim()
    .toLowerCase();

export const isJson = (mediaType: string): boolean => /[/+]json$/.test(mediaType);

const isJsonLines = (mediaType: string): boolean => /^application\/(x-ndjson|jsonl)$/.test(mediaType);

export function unpack(body: Buffer, headers: OutgoingHttpHeaders): Buffer {
  const unpacker = UNPACKERS.get(String(headers['content-encoding']));
  return unpacker && body.length > 0 ? unpacker(body) : body;
}

/** The JSON text of each item of a stream, or nothing for a media type that is no stream of JSON. */
export function itemsOf(mediaType: string, text: string): string[] | undefined {
  if (isJsonLines(mediaType)) return text.split('\n').filter((line) => line.trim());
  if (mediaType !== 'text/event-stream') return undefined;
  return text
    .split(/\r?\n\r?\n/)
    .map((event) => [...event.matchAll(/^data: ?(.*)$/gm)].map(([, data]) => data))
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'));
}

/** The start of a stream's text that holds `count` whole items, once there are that many. */
export function firstItemsOf(mediaType: string, text: string, count: number): string | undefined {
  const ends = text.matchAll(isJsonLines(mediaType) ? /\n/g : /\r?\n\r?\n/g);
  let [start, found] = [0, 0];
  for (const { index, 0: ending } of ends) {
    found += itemsOf(mediaType, text.slice(start, index))?.length ?? 0;
    start = index + ending.length;
    if (found === count) return text.slice(0, start);
  }
  return undefined;
}
