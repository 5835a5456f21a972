import { pagingOf } from '../declare/pages.js';
import type { HttpRequest } from '../extensions.js';
import type { Operation } from '../model/operation.js';
import { versionFieldOf } from '../model/replies.js';
import type { Reply, ReplyDetails } from '../result/reply.js';
import { pageHeaders } from './page-headers.js';

/** What is known of a reply beside its result. */
export interface Envelope {
  /** The handler's. */
  readonly reply?: Reply<unknown>;
  readonly implied?: ReplyDetails;
}

/**
 * Interceptors see a bare result, so that one that wraps results loses no header and sends none as JSON.
 * Meanwhile the rest waits here.
 */
export const envelopes = new WeakMap<HttpRequest, Envelope>();

/** What a filtered result says about its own reply: its version, or its place among pages. */
export type Imply = (result: unknown, request: HttpRequest) => ReplyDetails | undefined;

export function implierOf(operation: Operation): Imply | undefined {
  const paging = pagingOf(operation.options.returns);
  const versionName = versionFieldOf(operation)?.name;
  if (!paging && !versionName) return undefined;
  return (result, request) => {
    if (typeof result !== 'object' || result === null) return undefined;
    return {
      version: versionName && (Reflect.get(result, versionName) ?? undefined),
      headers: paging && 'items' in result ? pageHeaders(paging, result, request) : undefined,
    };
  };
}
