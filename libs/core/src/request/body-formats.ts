import type { BodyDecoder } from '../extensions.js';
import { FORM_TYPE, isInRange, isJsonType, JSON_TYPE, MULTIPART_TYPE } from '../model/media-types.js';
import type { Mistakes } from '../model/mistakes.js';
import type { Operation } from '../model/operation.js';

/** How a body of one media type is read. `file` is a body that is one upload, `text` one that is one string. */
export type BodyFormat = 'json' | 'form' | 'multipart' | 'file' | 'text' | BodyDecoder;

/** Nothing, for a media type that the operation does not take. */
export function formatOf(
  { consumes, inputs }: Operation,
  decoders: readonly BodyDecoder[],
  type: string,
): BodyFormat | undefined {
  const whole = inputs.find(({ wholeBody }) => wholeBody)?.field.shape;
  if (!consumes.some((range) => isInRange(type, range) || (range === JSON_TYPE && isJsonType(type)))) return undefined;
  if (whole?.kind === 'file') return 'file';
  const decoder = decoders.find(({ mediaTypes }) => mediaTypes.some((range) => isInRange(type, range.toLowerCase())));
  if (decoder) return decoder;
  if (isJsonType(type)) return 'json';
  if (type === FORM_TYPE) return 'form';
  if (type === MULTIPART_TYPE) return 'multipart';
  return whole?.kind === 'string' ? 'text' : undefined;
}

export function checkConsumes(operation: Operation, decoders: readonly BodyDecoder[], mistakes: Mistakes): void {
  for (const type of operation.consumes.filter((it) => !formatOf(operation, decoders, it))) {
    mistakes.add(
      operation.message.name,
      `nothing reads ${type}. Provide a BodyDecoder for it, or take the body as a string with @FromBody({ whole: true }).`,
    );
  }
}
