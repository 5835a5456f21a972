import { isJsonType } from './media-types.js';
import type { Operation } from './operation.js';

/** Reports a `bodyKey` that would wrap nothing. */
export function checkWrapping({ options, inputs, consumes }: Operation, complain: (what: string) => void): void {
  const { bodyKey } = options;
  if (bodyKey === undefined) return;
  if (typeof bodyKey !== 'string' || bodyKey === '') complain('"bodyKey" must be a name.');
  else if (!inputs.some(({ source }) => source === 'body')) complain('no field is in the body. Drop "bodyKey".');
  else if (!consumes.every(isJsonType)) complain('only JSON can be wrapped. Drop "bodyKey", or take nothing else.');
}
