import { Readable } from 'node:stream';
import { StreamableFile } from '@nestjs/common';
import { ServerEvent } from '../result/server-event.js';
import type { ResultFilter } from './result-filter.js';

const DONE: IteratorResult<unknown> = Object.freeze({ done: true, value: undefined });

export const isAsyncIterable = (value: unknown): value is AsyncIterable<unknown> =>
  typeof value === 'object' && value !== null && Symbol.asyncIterator in value;

/**
 * A handler's async iterable, with each item filtered. It is a `StreamableFile` because that is what interceptors,
 * such as Nest's serializer and its cache, know to leave alone.
 */
export class ItemStream extends StreamableFile implements AsyncIterableIterator<unknown> {
  readonly #source: AsyncIterable<unknown>;
  readonly #filter: ResultFilter;
  #iterator?: AsyncIterator<unknown>;
  #isOver = false;

  constructor(source: AsyncIterable<unknown>, filter: ResultFilter = (item) => item) {
    super(new Uint8Array());
    this.#source = source;
    this.#filter = filter;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async next(): Promise<IteratorResult<unknown>> {
    if (this.#isOver) return DONE;
    let step: IteratorResult<unknown>;
    try {
      step = await (this.#iterator ??= this.#source[Symbol.asyncIterator]()).next();
    } catch (error) {
      // A source that is stopped while it waits says so with an error.
      if (this.#isOver) return DONE;
      throw error;
    }
    const { done, value } = step;
    if (done) this.#isOver = true;
    if (done) return DONE;
    const isEvent = value instanceof ServerEvent;
    return { value: isEvent ? new ServerEvent(this.#filter(value.data), value.fields) : this.#filter(value) };
  }

  /** Not a generator's, which would wait for the next item before it stopped the source. */
  async return(): Promise<IteratorResult<unknown>> {
    if (this.#isOver) return DONE;
    this.#isOver = true;
    if (isNodeStream(this.#source)) this.#source.destroy();
    else await (this.#iterator ?? this.#source[Symbol.asyncIterator]()).return?.();
    return DONE;
  }

  override getStream(): Readable {
    return Readable.from(this);
  }

  toJSON(): never {
    throw new TypeError('An interceptor put a stream inside a result. Make it pass a StreamableFile on as it is.');
  }
}

/** By its members, since database drivers bring their own copy of Node's streams. */
export const isNodeStream = (value: unknown): value is Readable =>
  typeof (value as Readable | undefined)?.pipe === 'function' && typeof (value as Readable).on === 'function';
