import { StreamableFile } from '@nestjs/common';
import {
  type CommandNotes,
  type Comment,
  type NotedObject,
  type NotedType,
  type StoredNotes,
  TYPE_NOTES,
  TYPE_NOTES_SECTION,
  TYPE_NOTES_VERSION,
} from '../../../support/src/index.js';
import type { OperationDeclaration, OperationOptions } from '../declare/api.decorator.js';
import type { Class } from '../declare/class.js';
import { type ClassNotes, classNotes, named, standInFor } from './noted-types.js';
import { successStatusOf } from './replies.js';

type NotedFile = [Promise<Record<string, Class>>, Record<string, { json: string; classes: Record<string, unknown> }>];

/** The default export of the `metadata.ts` that the Nest CLI writes when it builds with SWC. */
export type PluginMetadata = () => Promise<object>;

/** Puts the notes of `metadata.ts` where the other builders leave them. */
export async function loadPluginMetadata(metadata: PluginMetadata): Promise<void> {
  const plugins = Object.values(await metadata()) as Record<string, NotedFile[] | undefined>[];
  const files = plugins.map((plugin) => plugin[TYPE_NOTES_SECTION]).find(Boolean);
  if (!files) {
    throw new Error(
      'The metadata has no notes. Add "nest-command-api/plugin" to nest-cli.json, and build with --type-check.',
    );
  }
  for (const [file, commands] of files) {
    for (const [name, { json, classes }] of Object.entries(commands)) {
      Reflect.defineMetadata(TYPE_NOTES, { json, classes: () => classes } satisfies StoredNotes, (await file)[name]);
    }
  }
}

/** Reads what the compiler plugin left on an app's commands. */
export class TypeNotes {
  /** By id, so that an interface that two commands use is one schema. */
  private readonly types = new Map<string, Class>();

  /** Makes the notes on the command's types known, and fills in the options that its decorator left out. */
  complete(declaration: OperationDeclaration, complain: (what: string) => void): OperationDeclaration {
    const stored: StoredNotes | undefined = Reflect.getOwnMetadata(TYPE_NOTES, declaration.message);
    if (!stored) return declaration;
    const notes: CommandNotes = JSON.parse(stored.json);
    if (notes.version !== TYPE_NOTES_VERSION) {
      complain('another release of the compiler plugin built it. Build it again.');
      return declaration;
    }
    const linked = this.link(notes.objects, stored.classes() as Record<string, Class | undefined>, complain);
    const implied = {
      ...optionsOfComment(notes.objects[notes.command].comment),
      ...optionsOfResult(notes.result, declaration, linked),
    };
    const filled = Object.entries(implied).filter(
      ([name, value]) => value !== undefined && declaration.options?.[name as keyof OperationOptions] === undefined,
    );
    return { ...declaration, options: { ...declaration.options, ...Object.fromEntries(filled) } };
  }

  /** Gives each object its class, or a stand-in. Returns what puts those in the place of a type's ids. */
  private link(
    objects: CommandNotes['objects'],
    classes: Record<string, Class | undefined>,
    complain: (what: string) => void,
  ): (type: NotedType) => NotedType<Class> {
    const typeOf = (id: string): Class => {
      const { name, class: key, generic } = objects[id];
      const own = key === undefined ? undefined : classes[key];
      if (own && !generic) return own;
      if (key !== undefined && !own) return unreachable(name);
      if (!this.types.has(id)) this.types.set(id, own ? subclassOf(own, name) : plainClass(name));
      return this.types.get(id)!;
    };
    const linked = (type: NotedType): NotedType<Class> => {
      if ('item' in type) return { ...type, item: linked(type.item) };
      if (type.kind === 'union') return { ...type, members: type.members.map(linked) };
      return type.kind === 'object' ? { ...type, object: typeOf(type.object) } : type;
    };
    const notesOf = ({ fields, class: key, comment, parameters }: NotedObject): ClassNotes => ({
      comment,
      parameters,
      decorated: key === undefined ? undefined : classes[key],
      fields: new Map(
        fields.map(({ owner, ...field }) => [
          field.property,
          { ...field, type: linked(field.type), decorated: owner === undefined ? undefined : classes[owner] },
        ]),
      ),
    });
    for (const [id, object] of Object.entries(objects)) {
      // Without its owner's decorators, an excluded field would be open.
      const isLost = object.fields.some(({ owner }) => owner !== undefined && !classes[owner]);
      if (isLost) complain(`${object.name} is made from a class that cannot be reached. Export that class.`);
      if (object.class === undefined || classes[object.class]) classNotes.set(typeOf(id), notesOf(object));
    }
    return linked;
  }
}

const optionsOfComment = ({ summary, details, deprecated, examples }: Comment = {}): OperationOptions => ({
  summary,
  description: details,
  deprecated,
  examples: examples && Object.fromEntries(examples.map((example, index) => [`Example ${index + 1}`, example])),
});

function optionsOfResult(
  result: CommandNotes['result'],
  { method, options = {} }: OperationDeclaration,
  linked: (type: NotedType) => NotedType<Class>,
): OperationOptions {
  // A controller of the operation's own may answer with something else than the handler's result.
  if (!result || 'returns' in options || options.controller) return {};
  if (result.kind === 'file') return { returns: StreamableFile };
  const statesStatus = options.status !== undefined || options.statuses !== undefined;
  if (result.kind === 'void') return statesStatus ? {} : { status: 204 };
  const type = linked(result);
  const mayBeEmpty = result.nullable && !statesStatus && method !== 'GET' && method !== 'HEAD';
  return {
    returns: type.kind === 'list' && !type.item.nullable ? [standInFor(type.item)] : standInFor(type),
    statuses: mayBeEmpty ? [successStatusOf({ method, options }), 204] : undefined,
  };
}

/** For `Box<Booking>`: its instances are instances of `Box`. */
const subclassOf = (generic: Class, name: string): Class => named(class extends (generic as new () => object) {}, name);

/** For an interface: `new` gives a plain object. */
const plainClass = (name: string): Class =>
  named(function () {
    return {};
  }, name);

const unreachable = (name: string): Class =>
  standInFor({
    kind: 'inexpressible',
    reason: `the class ${name} cannot be reached. Export it from its file, by name.`,
  });
