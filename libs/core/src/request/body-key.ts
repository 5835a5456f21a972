import { isObject } from '../../../support/src/index.js';
import type { BindingRun } from './binding-run.js';
import { memberReader, refuseUnknownKeys } from './converters.js';

/** Gives what a body holds under the operation's `bodyKey`, and reports what is wrong around it. */
export type Unwrap = (body: unknown, run: BindingRun) => unknown;

export function unwrapperOf(key: string, takesAnyValue: boolean, refusesUnknownKeys: boolean): Unwrap {
  const read = memberReader(key);
  const known = new Set([key]);

  return (body = {}, run) => {
    const inner = read(body as Record<string, unknown>);
    if (refusesUnknownKeys) refuseUnknownKeys(Object.keys(body as object), known, run);
    run.bodyKey = key;
    if (inner != null && (takesAnyValue || isObject(inner))) return inner;
    // Even where every field is optional: a client that forgot the key must not hear that all went well.
    run.refuseBody(
      inner == null
        ? { type: 'isDefined', title: `${key} should not be null or undefined` }
        : { type: 'isObject', title: `${key} must be an object` },
    );
    return undefined;
  };
}
