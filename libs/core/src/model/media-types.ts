import type { OperationDeclaration } from '../declare/api.decorator.js';
import type { Input } from './operation.js';
import { fileShapeOf } from './shape.js';

export const JSON_TYPE = 'application/json';
export const FORM_TYPE = 'application/x-www-form-urlencoded';
export const MULTIPART_TYPE = 'multipart/form-data';
export const BINARY_TYPE = 'application/octet-stream';

export const isJsonType = (type: string): boolean => type === JSON_TYPE || type.endsWith('+json');

/** `image/png`, `image/*`, or a star on both sides. */
export const isMediaRange = (range: unknown): boolean =>
  typeof range === 'string' && /^(\*\/\*|[\w!#$&^.+-]+\/(\*|[\w!#$&^.+-]+))$/.test(range);

export const isInRange = (type: string, range: string): boolean =>
  range === type || range === '*/*' || (range.endsWith('/*') && type.startsWith(range.slice(0, -1)));

/** The media types of an operation's body, in lower case. */
export function readConsumes(
  { message, options }: OperationDeclaration,
  inputs: readonly Input[],
  complain: (what: string) => void,
): readonly string[] {
  const stated: readonly string[] | undefined =
    options?.consumes ?? Reflect.getMetadata('swagger/apiConsumes', message);
  if (stated && !(Array.isArray(stated) && stated.length > 0 && stated.every(isMediaRange))) {
    complain(`"consumes" must list media types without parameters, as in ['${FORM_TYPE}'].`);
    return [JSON_TYPE];
  }
  const types = stated && [...new Set(stated.map((type) => type.toLowerCase()))];
  const files = inputs.filter(({ field }) => fileShapeOf(field.shape));
  if (files.length === 0) return types ?? [JSON_TYPE];

  const [{ field, wholeBody }] = files;
  if (wholeBody) {
    const own = fileShapeOf(field.shape)!.types;
    if (own && types) complain(`"consumes" and the "types" of ${field.property} both name the body's type. Drop one.`);
    return own ?? types ?? [BINARY_TYPE];
  }
  if (types && !types.includes(MULTIPART_TYPE)) {
    complain(`the file ${field.property} can only arrive as ${MULTIPART_TYPE}. Add that to "consumes".`);
  }
  const required = files.find(({ field }) => field.required && field.conditions.length === 0);
  if (required && types && types.length > 1) {
    complain(
      `only ${MULTIPART_TYPE} can bring the file ${required.field.property}. Make it optional, or drop "consumes".`,
    );
  }
  return types ?? [MULTIPART_TYPE];
}
