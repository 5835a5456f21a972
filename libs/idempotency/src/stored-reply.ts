import type { HttpReply } from '../../core/src/index.js';
import { REPLY_NOT_KEPT, refusal } from './problems.js';

interface StoredReply {
  readonly v: 1;
  /** Absent where the command ran, but its reply could not be kept. */
  readonly status?: number;
  readonly headers?: HttpReply['headers'];
  readonly text?: string;
  readonly base64?: string;
}

export const REPLAYED_HEADER = 'Idempotent-Replayed';

/** A stream, a reply that is too large, or none at all is stored as the mere fact that the command ran. */
export function toStored(reply: HttpReply | undefined, maxSize: number): string {
  const { status, headers = {}, body } = reply ?? {};
  const text = typeof body === 'string' ? body : undefined;
  const bytes = Buffer.isBuffer(body) ? body : undefined;
  const isKept = body === (text ?? bytes) && Buffer.byteLength(text ?? bytes ?? '') <= maxSize;
  // A cookie is often a credential, which has no place in this store.
  const kept = Object.fromEntries(Object.entries(headers).filter(([name]) => name.toLowerCase() !== 'set-cookie'));
  const stored: StoredReply = isKept
    ? { v: 1, status, headers: kept, text, base64: bytes?.toString('base64') }
    : { v: 1 };
  return JSON.stringify(stored);
}

export function toReplay(stored: string): HttpReply {
  const { v, status, headers, text, base64 }: StoredReply = JSON.parse(stored);
  if (v !== 1)
    throw new Error(`A stored reply has format ${v}, which this version cannot read. Upgrade this instance.`);
  if (status === undefined) {
    throw refusal(REPLY_NOT_KEPT, 'The request with this key has run, but its reply cannot be sent again.');
  }
  const body = base64 === undefined ? text : Buffer.from(base64, 'base64');
  return { status, headers: { ...headers, [REPLAYED_HEADER]: 'true' }, body };
}
