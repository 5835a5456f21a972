import { AssertionError } from 'node:assert';
import type { IncomingHttpHeaders } from 'node:http';
import { StreamableFile } from '@nestjs/common';
import type { Operation } from '../../../core/src/index.js';
import { isJson, itemsOf, mediaTypeOf } from '../check/reply-body.js';
import type { WireReply } from './exchange.js';
import { fromWire } from './wire-values.js';

const MAX_SHOWN = 2000;

/** What the app answered. */
export class TestReply<Result = unknown> {
  readonly status: number;
  /** By their names in lower case. */
  readonly headers: IncomingHttpHeaders;
  /** As it was sent: parsed JSON, the items of a stream, text, or bytes. `undefined` if it is empty. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a test reaches into it freely, as into JSON.parse's
  readonly body: any;
  readonly #request: string;
  readonly #bytes: Buffer;
  readonly #operation: Operation | undefined;

  /** @internal */
  constructor(request: string, { status, headers, body }: WireReply, operation?: Operation) {
    this.status = status;
    this.headers = headers;
    this.body = parse(mediaTypeOf(headers), body);
    this.#request = request;
    this.#bytes = body;
    this.#operation = operation;
  }

  /** The body with the names and types of the result's class. Reading it fails the test if the reply is an error. */
  get result(): Result {
    if (this.status >= 400) throw failure('a result', this);
    const { returns, options } = this.#operation ?? {};
    if (options?.returns === StreamableFile) return this.#bytes as Result;
    const key = isJson(mediaTypeOf(this.headers)) ? options?.resultKey : undefined;
    const bare = key ? this.body?.[key] : this.body;
    return returns && !Buffer.isBuffer(bare) ? (fromWire(returns, bare) as Result) : bare;
  }

  /** The request, the status and the body, for a message. */
  toString(): string {
    return `${this.#request} answered ${this.status} ${this.#bytes.toString('utf8', 0, MAX_SHOWN)}`.trimEnd();
  }
}

export const failure = (expected: string, reply: TestReply): AssertionError =>
  new AssertionError({ message: `Expected ${expected}, but ${reply}` });

function parse(mediaType: string, body: Buffer): unknown {
  if (isJson(mediaType) && body.length > 0) return jsonOrText(body.toString());
  const items = itemsOf(mediaType, body.toString());
  if (items) return items.map(jsonOrText);
  if (body.length === 0) return undefined;
  return /^text\/|[/+](xml|yaml)$/.test(mediaType) ? body.toString() : body;
}

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
