import type { QueryStyle } from '../declare/source.decorators.js';
import { isFlat } from '../model/inputs.js';
import { MULTIPART_TYPE } from '../model/media-types.js';
import type { Input, Operation } from '../model/operation.js';
import { type Field, fileShapeOf, isAlwaysRequired, isScalar } from '../model/shape.js';
import type { Schema } from './rule-keywords.js';
import type { Schemas } from './schemas.js';
import { wrapped } from './wrapped.js';
import { ifMatchParameterOf } from './successes.js';

const STYLES: Record<QueryStyle, Schema> = {
  form: {},
  csv: { style: 'form', explode: false },
  ssv: { style: 'spaceDelimited', explode: false },
  pipes: { style: 'pipeDelimited', explode: false },
  // OpenAPI 3 has no style for tabs. A repeated key, its default, is accepted as well.
  tsv: {},
  deepObject: { style: 'deepObject', explode: true },
};

export function parametersOf({ inputs }: Operation, schemas: Schemas): Schema[] {
  return inputs
    .filter(({ source }) => ['path', 'query', 'header', 'cookie'].includes(source))
    .map((input) => {
      if (input.field.from?.ifMatch) return ifMatchParameterOf(input.field);
      const { description, deprecated, nullable: _, ...schema } = schemas.ofField(input.field);
      return {
        name: input.field.name,
        in: input.source,
        required: input.source === 'path' || isAlwaysRequired(input.field),
        ...(description !== undefined && { description }),
        ...(deprecated !== undefined && { deprecated }),
        ...styleOf(input),
        schema,
      };
    });
}

function styleOf({ field: { shape, from }, source }: Input): Schema {
  if (source !== 'query' || isScalar(shape)) return {};
  return STYLES[shape.kind === 'list' || isFlat(shape) ? (from?.style ?? 'form') : 'deepObject'];
}

export function requestBodyOf({ inputs, shape, consumes, options }: Operation, schemas: Schemas): Schema | undefined {
  const members = inputs.filter(({ source }) => source === 'body');
  if (members.length === 0) return undefined;
  const fields = members.map(({ field }) => field);
  const mediaOf = (type: string): Schema => {
    const isMultipart = type === MULTIPART_TYPE;
    const carried = fields.filter((field) => isMultipart || !fileShapeOf(field.shape));
    const content = members[0].wholeBody ? schemas.ofField(fields[0]) : schemas.object(shape, carried);
    return { schema: wrapped(content, options.bodyKey), ...(isMultipart && encodingOf(fields)) };
  };
  return {
    required: options.bodyKey !== undefined || fields.some(isAlwaysRequired),
    content: Object.fromEntries(consumes.map((type) => [type, mediaOf(type)])),
  };
}

function encodingOf(fields: readonly Field[]): Schema {
  const typed = fields.flatMap(({ name, shape }) => {
    const types = fileShapeOf(shape)?.types;
    return types ? [[name, { contentType: types.join(', ') }]] : [];
  });
  return typed.length > 0 ? { encoding: Object.fromEntries(typed) } : {};
}
