import type { Method } from '../declare/api.decorator.js';
import { JsonSchemaGuide } from './json-schema-guide.js';
import type { Mistakes } from './mistakes.js';
import { type Input, sendsBody } from './operation.js';
import { placeholdersOf } from './path-template.js';
import { type Field, fileShapeOf, isScalar, type ObjectShape, objectsIn, type Shape } from './shape.js';

/** Gives each field of a command its one source. */
export function readInputs(shape: ObjectShape, method: Method, path: string, mistakes: Mistakes): Input[] {
  const placeholders = placeholdersOf(path);
  const inputs: Input[] = [];
  const complain = (field: Field, what: string): void => mistakes.add(`${shape.type.name}.${field.property}`, what);

  for (const field of shape.fields.filter(({ bound }) => bound)) {
    const inPath = placeholders.includes(field.name);
    const source = field.from?.source ?? (inPath ? 'path' : sendsBody(method) ? 'body' : 'query');
    if (source === 'path' && !inPath) {
      if (field.required) complain(field, `${path} has no placeholder {${field.name}}. Add it, or drop @FromPath.`);
      continue;
    }
    const wholeBody = field.from?.source === 'body' && (field.from.whole ?? depthOf(field.shape) > 0);
    const input = { field, source, wholeBody };
    const mistake = sourceMistakeOf(input, method) ?? clashOf(input, inputs);
    if (mistake) complain(field, mistake);
    inputs.push(Object.freeze(input));
  }

  for (const name of placeholders) {
    if (inputs.some(({ field, source }) => source === 'path' && field.name === name)) continue;
    mistakes.add(
      `${shape.type.name}.${name}`,
      `${path} has the placeholder {${name}}, but no field takes it. Add a decorated field ${name}, or @FromPath('${name}') to another.`,
    );
  }
  return inputs;
}

/** 0 for a single value, 1 for a list of them, and more for anything else. */
function depthOf(shape: Shape): number {
  if (isScalar(shape)) return 0;
  if (shape.kind === 'list') return 1 + depthOf(shape.item);
  if (shape.kind === 'anyOf') return Math.max(...shape.members.map(depthOf));
  if (shape.kind !== 'schema') return 2;
  const guide = new JsonSchemaGuide(shape.input);
  if (guide.types.has('object')) return 2;
  return guide.types.has('array') ? (guide.item(0).types.has('object') ? 2 : 1) : 0;
}

export const isFlat = (shape: Shape): boolean => depthOf(shape) < 2;

function sourceMistakeOf({ field, source }: Input, method: Method): string | undefined {
  const holder = [...objectsIn(field.shape)].find(({ fields }) => fields.some(({ shape }) => fileShapeOf(shape)));
  if (holder) return `${holder.type.name} has a file, but only a command's own field can be one. Move it up.`;
  if (source === 'body') {
    return method === 'GET' || method === 'HEAD' ? `${method} has no body. Drop @FromBody, or use POST.` : undefined;
  }
  if (source === 'claim' || source === 'user' || field.transformIn || isFlat(field.shape)) return undefined;
  if (source === 'query' && field.shape.kind !== 'list') return undefined;
  return `text in the ${source} cannot hold such a value. Send it in the body, or parse it with @Transform.`;
}

function clashOf(input: Input, earlier: readonly Input[]): string | undefined {
  if (input.source === 'claim' || input.source === 'user') return undefined;
  const key = ({ field, source }: Input): string => (source === 'header' ? field.name.toLowerCase() : field.name);
  const other = earlier.find(
    (it) => it.source === input.source && (key(it) === key(input) || it.wholeBody || input.wholeBody),
  );
  if (!other) return undefined;
  return other.wholeBody || input.wholeBody
    ? `it shares the body with ${other.field.property}, but @FromBody takes all of it. Give one of them another source.`
    : `${other.field.property} already has the name "${input.field.name}" in the ${input.source}. Rename one.`;
}
