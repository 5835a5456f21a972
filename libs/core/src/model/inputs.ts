import type { Method } from '../declare/api.decorator.js';
import type { Mistakes } from './mistakes.js';
import { type Input, sendsBody } from './operation.js';
import { placeholdersOf } from './path-template.js';
import { type Field, isScalar, type ObjectShape, type Shape } from './shape.js';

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
    const input = { field, source, wholeBody: field.from?.source === 'body' && !isScalar(field.shape) };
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

const isFlat = (shape: Shape): boolean => isScalar(shape) || (shape.kind === 'list' && isScalar(shape.item));

function sourceMistakeOf({ field, source }: Input, method: Method): string | undefined {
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
