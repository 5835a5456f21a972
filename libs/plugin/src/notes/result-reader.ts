import ts from 'typescript';
import type { DraftResult, DraftType, Use } from './draft.js';
import { ABSENT, membersOf } from './members.js';
import { isBytes, isNamed, isOwn, typeArgumentsOf } from './names.js';
import type { TypeReader } from './type-reader.js';

const { TypeFlags } = ts;

/** The `T` of `Command<T>` or `Query<T>`, which @nestjs/cqrs keeps under a symbol. */
export function resultTypeOf(message: ts.Type, checker: ts.TypeChecker): ts.Type | undefined {
  const property = message.getProperties().find(({ name }) => name.startsWith('__@RESULT_TYPE_SYMBOL'));
  return property && checker.getTypeOfSymbol(property);
}

/** What a command's type says about its reply, if anything. */
export function readResult(command: ts.ClassDeclaration, types: TypeReader): DraftResult | undefined {
  const { checker } = types;
  const declared = resultTypeOf(checker.getTypeAtLocation(command), checker);
  if (!declared) return undefined;
  const type = checker.getAwaitedType(declared) ?? declared;
  const members = unwrapped(type, 'Reply', checker);
  const present = members.filter(({ flags }) => !(flags & (ABSENT | TypeFlags.Null | TypeFlags.Never)));
  if (present.some((it) => it === checker.getAnyType() || it.flags & TypeFlags.Unknown)) return undefined;
  // Reply<never> is a redirect or a raw body.
  if (present.length === 0) return members.some(({ flags }) => flags & TypeFlags.Never) ? undefined : { kind: 'void' };
  const files = present.filter((it) => isFile(it, checker));
  if (files.length === present.length) return { kind: 'file' };

  const name = command.name?.text ?? 'Command';
  const use: Use = {
    node: command.heritageClauses?.[0].types[0] ?? command,
    label: `The result of ${name}`,
    name: `${name}Result`,
  };
  if (files.length > 0) {
    return types.refuse(type, use, 'is a file or else data', 'Serve each by a command of its own, or use unknown.');
  }
  const item = present.length === 1 ? streamedItemOf(present[0], checker) : undefined;
  const read: DraftType = item
    ? { kind: 'list', item: types.read(item, use, unwrapped(item, 'ServerEvent', checker)) }
    : types.read(type, use, present);
  const mayBeEmpty = members.some(({ flags }) => flags & (ABSENT | TypeFlags.Null));
  return mayBeEmpty ? Object.assign(read, { nullable: true }) : read;
}

/** The members of a type, with what is inside in the place of one of core's wrappers. */
function unwrapped(type: ts.Type, wrapper: string, checker: ts.TypeChecker): ts.Type[] {
  return [
    ...new Set(membersOf(type).flatMap((it) => (isOwn(it, wrapper) ? membersOf(typeArgumentsOf(it, checker)[0]) : it))),
  ];
}

const STREAMS = new Set(['AsyncIterable', 'AsyncIterableIterator', 'AsyncGenerator', 'ReadableStream', 'Observable']);

const streamedItemOf = (type: ts.Type, checker: ts.TypeChecker): ts.Type | undefined =>
  STREAMS.has(type.symbol?.name) ? typeArgumentsOf(type, checker)[0] : undefined;

function isFile(type: ts.Type, checker: ts.TypeChecker): boolean {
  if (isBytes(type) || isNamed(type, 'StreamableFile') || isNamed(type, 'Readable')) return true;
  const chunk = type.symbol?.name === 'Observable' ? undefined : streamedItemOf(type, checker);
  return chunk !== undefined && membersOf(chunk).some(isBytes);
}
