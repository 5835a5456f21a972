import { type IncomingHttpHeaders, type IncomingMessage, request } from 'node:http';
import { firstItemsOf, mediaTypeOf, unpack } from '../check/reply-body.js';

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
export async function exchange(
  origin: string,
  { method, url, headers, body }: WireRequest,
  take?: number,
): Promise<WireReply> {
  const entries = Object.entries({ 'content-length': body?.length, ...headers });
  const sent = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    // With no agent the connection closes, so that it cannot keep `app.close()` waiting.
    request(origin, { method, path: url, headers: sent, agent: false }, resolve).on('error', reject).end(body);
  });
  const bytes = await bytesOf(response, take).catch((cause: unknown) => {
    throw new Error(`The ${response.statusCode} reply of ${method} ${url} broke off. The app's log may say why.`, {
      cause,
    });
  });
  return { status: response.statusCode!, headers: response.headers, body: unpack(bytes, response.headers) };
}

/** With `take`, it hangs up after that many items of a stream. */
async function bytesOf(response: IncomingMessage, take: number | undefined): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of response) {
    chunks.push(chunk);
    const first = take && firstItemsOf(mediaTypeOf(response.headers), Buffer.concat(chunks).toString(), take);
    if (first) return Buffer.from(first);
  }
  return Buffer.concat(chunks);
}
