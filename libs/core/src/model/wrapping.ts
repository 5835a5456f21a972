import { isJsonType } from './media-types.js';
import type { Operation } from './operation.js';
import { mediaTypesOf, returnsFile } from './replies.js';

const isName = (key: unknown): boolean => typeof key === 'string' && key !== '';

/** Reports a `bodyKey` or a `resultKey` that would wrap nothing. */
export function checkWrapping(operation: Operation, complain: (what: string) => void): void {
  const { options, inputs, consumes } = operation;
  if (options.bodyKey !== undefined) {
    if (!isName(options.bodyKey)) complain('"bodyKey" must be a name.');
    else if (!inputs.some(({ source }) => source === 'body')) complain('no field is in the body. Drop "bodyKey".');
    else if (!consumes.every(isJsonType)) complain('only JSON can be wrapped. Drop "bodyKey", or take nothing else.');
  }
  if (options.resultKey !== undefined) {
    const givesJson = !returnsFile(operation) && mediaTypesOf(operation).some(isJsonType);
    if (!isName(options.resultKey)) complain('"resultKey" must be a name.');
    else if (!givesJson) complain('only JSON can be wrapped. Drop "resultKey".');
  }
}
