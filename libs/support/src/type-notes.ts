// What the compiler plugin leaves on a command class, and core's model reads. It ends up in users' built code, which
// may run with another release of this package, so a change to it needs a new version.
export const TYPE_NOTES = 'command-api:type-notes';
export const TYPE_NOTES_VERSION = 1;

/** The section of the Nest CLI's `metadata.ts` that holds the notes. */
export const TYPE_NOTES_SECTION = 'commandApi';

/** The value of the `TYPE_NOTES` metadata. */
export interface StoredNotes {
  /** `CommandNotes` as JSON. */
  readonly json: string;
  /** The classes that the notes name. A function, since they may be defined after the command. */
  readonly classes: () => Readonly<Record<string, unknown>>;
}

export interface CommandNotes {
  readonly version: number;
  /** The id of the command's own entry in `objects`. */
  readonly command: string;
  /** From `Command<T>`; absent where `T` says nothing. */
  readonly result?: NotedResult;
  /** Every class and interface that the command reaches, by an id that follows from its content. */
  readonly objects: Readonly<Record<string, NotedObject>>;
}

export interface Comment {
  readonly summary?: string;
  readonly details?: string;
  readonly examples?: readonly unknown[];
  readonly deprecated?: boolean;
  readonly readOnly?: boolean;
}

export type NotedScalar = {
  readonly kind: 'string' | 'number' | 'boolean' | 'date' | 'bigint' | 'any';
  readonly values?: readonly (string | number | boolean)[];
};

/** `Ref` leads to an object: its id here, the object itself inside the plugin. */
export type NotedType<Ref = string> = { readonly nullable?: boolean } & (
  | NotedScalar
  | { readonly kind: 'list' | 'set' | 'record' | 'map' | 'page' | 'cursorPage'; readonly item: NotedType<Ref> }
  | { readonly kind: 'upload'; readonly asBuffer?: boolean; readonly many?: boolean }
  | { readonly kind: 'object'; readonly object: Ref }
  | { readonly kind: 'union'; readonly members: readonly NotedType<Ref>[]; readonly discriminator?: string }
  | { readonly kind: 'inexpressible'; readonly reason: string; readonly place?: string }
);

/** A type that is `nullable` here may also be `undefined`. */
export type NotedResult<Ref = string> = NotedType<Ref> | { readonly kind: 'void' } | { readonly kind: 'file' };

export interface NotedObject<Ref = string> {
  readonly name: string;
  /** A key of `classes`; absent for an interface or another type with no class. */
  readonly class?: string;
  /** One use of a generic class, and so not the notes on the class as such. */
  readonly generic?: boolean;
  readonly comment?: Comment;
  readonly fields: readonly NotedField<Ref>[];
  readonly parameters?: readonly NotedParameter[];
}

export interface NotedField<Ref = string> {
  readonly property: string;
  readonly type: NotedType<Ref>;
  readonly optional?: boolean;
  /** Of a tuple, whose type is noted as a list. */
  readonly length?: { readonly minItems: number; readonly maxItems?: number };
  /** It is a field only if a decorator or the constructor makes it one. */
  readonly closed?: boolean;
  /** In a type such as `Pick<User, 'id'>`: the class whose decorators apply, as a key of `classes`. */
  readonly owner?: string;
  readonly comment?: Comment;
}

export interface NotedParameter {
  readonly name?: string;
  /** It is a parameter property. */
  readonly stored?: boolean;
  /** Its type is an object, which could hold all the fields. */
  readonly takesObject: boolean;
  readonly optional?: boolean;
}
