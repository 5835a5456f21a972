import type { Content, OperationObject } from '../document/openapi.js';
import type { Schemas } from '../schema/schemas.js';
import type { Body, BodyKind, BodyVariant, Success } from './contract.js';

export const essenceOf = (mediaType: string): string => mediaType.split(';')[0].trim().toLowerCase();

export const isJson = (mediaType: string): boolean => /[/+]json$/.test(mediaType);

const ORDER: readonly BodyKind[] = ['json', 'urlencoded', 'multipart', 'text', 'bytes'];

/** The content's media types, those that carry structure first. */
function variantsOf(content: Content, schemas: Schemas): BodyVariant[] {
  const variants = Object.entries(content).map(([key, { schema = true, encoding }]): BodyVariant => {
    const mediaType = essenceOf(key);
    const types = schemas.typesOf(schema);
    const isBinary = schemas.isBinary(schema);
    // Swagger 2.0 without "consumes" or "produces", and many generators, say "anything" and mean JSON.
    if (/^(\*|application)\/\*$/.test(mediaType) && schema !== true && !isBinary) {
      return { mediaType: 'application/json', kind: 'json', schema };
    }
    if (isJson(mediaType)) return { mediaType, kind: 'json', schema };
    if (mediaType === 'application/x-www-form-urlencoded') return { mediaType, kind: 'urlencoded', schema, encoding };
    if (mediaType === 'multipart/form-data') return { mediaType, kind: 'multipart', schema, encoding };
    const isText =
      /^text\/|[/+](xml|yaml)$/.test(mediaType) ||
      (types.includes('string') && mediaType !== 'application/octet-stream');
    // A schema describes such text's meaning only where it is that of a string.
    return {
      mediaType,
      kind: isText && !isBinary ? 'text' : 'bytes',
      schema: types.includes('string') ? schema : true,
    };
  });
  return variants.sort((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));
}

export const isStructured = ({ kind }: BodyVariant): boolean => kind !== 'text' && kind !== 'bytes';

export function bodyOf({ requestBody }: OperationObject, schemas: Schemas): Body | undefined {
  const all = variantsOf(requestBody?.content ?? {}, schemas);
  if (all.length === 0) return undefined;
  // A command has either fields or raw content, so XML beside JSON is not taken.
  const variants = isStructured(all[0])
    ? all.filter(isStructured)
    : all.map((variant) => (all.at(-1)!.kind === 'bytes' ? { ...variant, kind: 'bytes' as const } : variant));
  return { required: requestBody!.required === true, variants };
}

/** The statuses of success, the default first. */
export function successesOf({ responses = {} }: OperationObject, schemas: Schemas): Success[] {
  const exact = Object.keys(responses).filter((key) => /^[23]\d\d$/.test(key));
  const keys = exact.map((key): [number, string] => [Number(key), key]);
  // Where nothing else can be a success, "default" is one.
  const range = '2XX' in responses ? '2XX' : exact.every((key) => key === '304') ? 'default' : undefined;
  if (range && !exact.some((key) => key.startsWith('2'))) keys.unshift([200, range]);

  const successes = keys.map(([status, key]): Success => {
    const variants = [204, 205, 304].includes(status) ? [] : variantsOf(responses[key]?.content ?? {}, schemas);
    const [first] = variants;
    const hasHeaders = Object.keys(responses[key]?.headers ?? {}).length > 0;
    if (!first) return { status, hasHeaders, mediaTypes: [] };
    const kind = first.kind === 'json' || first.kind === 'text' ? first.kind : 'bytes';
    const mediaTypes = [...new Set(variants.map(({ mediaType }) => mediaType))];
    return {
      status,
      hasHeaders,
      mediaTypes,
      content: { kind: schemas.isBinary(first.schema) ? 'bytes' : kind, schema: first.schema },
    };
  });
  const isUsual = ({ status, content }: Success): boolean => status < 300 && content !== undefined;
  return successes.sort((a, b) => Number(isUsual(b)) - Number(isUsual(a)));
}
