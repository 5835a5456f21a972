/**
 * Gives a stream's source a signal that aborts when its reader leaves.
 * A generator is otherwise stopped only at its next `yield`, which one that waits for events may never reach.
 *
 * @example
 * return abortable(async function* (signal) {
 *   for await (const [change] of on(emitter, 'change', { signal })) yield change;
 * });
 */
export function abortable<T>(source: (signal: AbortSignal) => AsyncIterable<T>): AsyncIterable<T> {
  return {
    [Symbol.asyncIterator]() {
      const controller = new AbortController();
      const iterator = source(controller.signal)[Symbol.asyncIterator]();
      return {
        next: () => iterator.next(),
        async return() {
          controller.abort();
          await iterator.return?.();
          return { done: true, value: undefined };
        },
      };
    },
  };
}
