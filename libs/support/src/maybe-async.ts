export type MaybeAsync<T> = T | Promise<T>;

/** Like `promise.then(next)`, but a value that is already there costs no promise. */
export function andThen<T, R>(value: MaybeAsync<T>, next: (value: T) => MaybeAsync<R>): MaybeAsync<R> {
  return isPromise(value) ? value.then(next) : next(value);
}

// Not `instanceof`: under Jest, promises from Node's own modules come from another realm.
export function isPromise<T>(value: MaybeAsync<T>): value is Promise<T> {
  return typeof (value as Promise<T> | undefined)?.then === 'function';
}
