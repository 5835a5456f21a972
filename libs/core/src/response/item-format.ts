import { EVENT_STREAM_TYPE, NDJSON_TYPE } from '../model/replies.js';
import type { ServerEventFields } from '../result/server-event.js';
import { jsonText } from './json-writer.js';

/** How a media type writes a sequence of items. */
export interface ItemFormat {
  readonly headers: Readonly<Record<string, string>>;
  readonly opening?: string;
  readonly separator?: string;
  readonly closing?: string;
  /** What keeps a silent connection open. A format that has it may never end. */
  readonly heartbeat?: string;
  write(item: unknown, fields?: ServerEventFields): string;
}

export const contentTypeOf = (mediaType: string): Record<string, string> => ({
  'content-type': `${mediaType}; charset=utf-8`,
});

const jsonOf = (item: unknown): string => jsonText(item ?? null);

export const jsonArrayFormat = (mediaType: string, key?: string): ItemFormat => ({
  headers: contentTypeOf(mediaType),
  opening: key ? `{${JSON.stringify(key)}:[` : '[',
  separator: ',',
  closing: key ? ']}' : ']',
  write: jsonOf,
});

export const NDJSON_FORMAT: ItemFormat = { headers: contentTypeOf(NDJSON_TYPE), write: (item) => `${jsonOf(item)}\n` };

/** A line break would start a field of the text's own choosing, and an id with a NUL is ignored. */
const line = (name: string, value: string | number | undefined): string =>
  value === undefined ? '' : `${name}: ${String(value).replace(/[\r\n\0]/g, encodeURIComponent)}\n`;

export const EVENT_FORMAT: ItemFormat = {
  // Proxies and compression would hold events back.
  headers: {
    ...contentTypeOf(EVENT_STREAM_TYPE),
    'cache-control': 'no-cache, no-transform',
    'x-accel-buffering': 'no',
  },
  heartbeat: ':\n\n',
  write: (item, { type, id, retry } = {}) =>
    `${line('event', type)}${line('id', id)}${line('retry', retry)}data: ${jsonOf(item)}\n\n`,
};

export const writeAll = (format: ItemFormat, items: readonly unknown[]): string =>
  (format.opening ?? '') +
  items.map((item) => format.write(item)).join(format.separator ?? '') +
  (format.closing ?? '');
