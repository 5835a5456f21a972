// For the features that can pass a result on only as JSON.
import { StreamableFile } from '@nestjs/common';

interface Declared {
  readonly message: object;
  readonly options?: { readonly returns?: unknown; readonly produces?: string | readonly string[] };
}

export const isJson = (mediaType: string): boolean => /[/+]json($|;)/i.test(mediaType);

export const returnsFile = ({ options: { returns } = {} }: Declared): boolean =>
  typeof returns === 'function' && (returns === StreamableFile || returns.prototype instanceof StreamableFile);

/** The JSON type that an operation answers in, if it has one. */
export function jsonTypeOf(declared: Declared): string | undefined {
  if (returnsFile(declared)) return undefined;
  const stated: string | readonly string[] =
    declared.options?.produces ?? Reflect.getMetadata('swagger/apiProduces', declared.message) ?? 'application/json';
  return [stated].flat().find(isJson);
}
