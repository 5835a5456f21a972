import { createHash } from 'node:crypto';
import { type CommandNotes, type NotedObject, type NotedType, TYPE_NOTES_VERSION } from '../../../support/src/index.js';
import { type DraftObject, type DraftResult, type DraftType, isType, objectsIn } from './draft.js';

const ids = new WeakMap<DraftObject, string>();

/** The objects that `roots` lead to, themselves included. */
export function reachableFrom(roots: readonly DraftObject[]): DraftObject[] {
  const found = new Set(roots);
  for (const { fields, mentions } of found) {
    for (const next of [...fields.flatMap(({ type }) => objectsIn(type)), ...mentions]) found.add(next);
  }
  return [...found];
}

/** `CommandNotes` as JSON. The command is the first of `objects`. */
export function serialize(objects: readonly DraftObject[], result: DraftResult | undefined): string {
  const notes: CommandNotes = {
    version: TYPE_NOTES_VERSION,
    command: idOf(objects[0]),
    result: isType(result) ? storedType(result, idOf) : result,
    objects: Object.fromEntries(objects.map((object) => [idOf(object), storedObject(object, idOf)])),
  };
  return JSON.stringify(notes);
}

/** Follows from content alone, so that files compiled apart agree that they mean the same interface. */
function idOf(object: DraftObject): string {
  if (!ids.has(object)) {
    const reachable = reachableFrom([object]);
    const positions = new Map(reachable.map((it, position) => [it, String(position)]));
    const content = JSON.stringify(reachable.map((it) => storedObject(it, (target) => positions.get(target)!)));
    ids.set(object, createHash('sha256').update(content).digest('hex').slice(0, 12));
  }
  return ids.get(object)!;
}

type Refer = (object: DraftObject) => string;

const storedObject = ({ mentions, lenient, fields, ...object }: DraftObject, refer: Refer): NotedObject => ({
  ...object,
  fields: fields.map(({ lenient, type, ...field }) => ({ ...field, type: storedType(type, refer) })),
});

function storedType(type: DraftType, refer: Refer): NotedType {
  if ('item' in type) return { ...type, item: storedType(type.item, refer) };
  if (type.kind === 'union') return { ...type, members: type.members.map((member) => storedType(member, refer)) };
  return type.kind === 'object' ? { ...type, object: refer(type.object) } : type;
}
