import { type IncomingHttpHeaders, type IncomingMessage, request } from 'node:http';
import { unpack } from '../check/reply-body.js';

/** A header that is `undefined` is not sent. */
export type RequestHeaders = Readonly<Record<string, string | undefined>>;

export interface WireRequest {
  readonly method: string;
  /** The path and the query. */
  readonly url: string;
  readonly headers: RequestHeaders;
  readonly body?: Buffer;
}

export interface WireReply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer;
}

/** A later header replaces an earlier one, in any letter case, but cookies add up. */
export function mergeHeaders(...layers: readonly (RequestHeaders | undefined)[]): RequestHeaders {
  const merged: Record<string, string | undefined> = {};
  for (const [written, value] of layers.flatMap((layer) => Object.entries(layer ?? {}))) {
    const name = written.toLowerCase();
    merged[name] = name === 'cookie' && merged.cookie && value ? `${merged.cookie}; ${value}` : value;
  }
  return merged;
}

/** Not `fetch`, which adds headers of its own and tidies the path. */
export async function exchange(origin: string, { method, url, headers, body }: WireRequest): Promise<WireReply> {
  const entries = Object.entries({ 'content-length': body?.length, ...headers });
  const sent = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    // With no agent the connection closes, so that it cannot keep `app.close()` waiting.
    request(origin, { method, path: url, headers: sent, agent: false }, resolve).on('error', reject).end(body);
  });
  const bytes = Buffer.concat(await response.toArray());
  return { status: response.statusCode!, headers: response.headers, body: unpack(bytes, response.headers) };
}
