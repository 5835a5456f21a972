import { EventEmitter, on } from 'node:events';
import { type Observable, tap } from 'rxjs';

/** An observable cannot be slowed down, so the items that a client has not yet taken need a limit. */
const MOST_WAITING_ITEMS = 10_000;

/** Subscribes when the first item is asked for, and unsubscribes as soon as the reader leaves. */
export const observedItems = (source: Observable<unknown>): AsyncIterable<unknown> => ({
  [Symbol.asyncIterator]() {
    const queue = new EventEmitter();
    const arrivals = on(queue, 'item', { close: ['end'] });
    let waiting = 0;
    let unsubscribe: (() => void) | undefined;

    const subscribe = (): (() => void) => {
      const subscription = source.pipe(tap(() => checkRoom(++waiting))).subscribe({
        next: (item) => queue.emit('item', item),
        error: (error) => queue.emit('error', error),
        complete: () => queue.emit('end'),
      });
      return () => subscription.unsubscribe();
    };

    return {
      async next() {
        unsubscribe ??= subscribe();
        const { done, value } = await arrivals.next();
        waiting--;
        return { done, value: value?.[0] };
      },
      async return() {
        unsubscribe?.();
        return arrivals.return!();
      },
    };
  },
});

function checkRoom(waiting: number): void {
  if (waiting <= MOST_WAITING_ITEMS) return;
  throw new RangeError(`The client is ${MOST_WAITING_ITEMS} items behind an observable. An async iterable would wait.`);
}
