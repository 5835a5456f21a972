import ts from 'typescript';
import type { DraftField, Use } from './draft.js';
import { ABSENT, membersOf } from './members.js';
import { isBytes, isOwn, typeArgumentsOf } from './names.js';
import type { TypeReader } from './type-reader.js';

export type FieldType = Pick<DraftField, 'type' | 'length'>;

/** Files and tuples can be a whole field, but no part of one. With `takesBytes`, a `Buffer` is a file. */
export function readFieldType(declared: ts.Type, use: Use, types: TypeReader, takesBytes: boolean): FieldType {
  const { checker } = types;
  const type = checker.getNonNullableType(declared);
  if (takesBytes && isBytes(type)) return { type: { kind: 'upload', asBuffer: true } };
  const many = checker.isArrayType(type);
  if (isOwn(many ? typeArgumentsOf(type, checker)[0] : type, 'Upload')) return { type: { kind: 'upload', many } };

  const items = checker.isTupleType(type) ? typeArgumentsOf(type, checker) : [];
  if (items.length === 0 || !items.every((item) => isSame(item, items[0]))) return { type: types.read(declared, use) };
  const { minLength, combinedFlags } = (type as ts.TupleTypeReference).target;
  const nullable = membersOf(declared).some(({ flags }) => flags & ts.TypeFlags.Null) || undefined;
  return {
    type: { kind: 'list', item: types.read(items[0], use), nullable },
    length: { minItems: minLength, maxItems: combinedFlags & ts.ElementFlags.Variable ? undefined : items.length },
  };
}

/** An optional item has `undefined` among its members. */
function isSame(a: ts.Type, b: ts.Type): boolean {
  const [left, right] = [a, b].map((type) => membersOf(type).filter(({ flags }) => !(flags & ABSENT)));
  return left.length === right.length && left.every((member) => right.includes(member));
}
