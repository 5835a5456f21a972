import { isObject } from '../../../support/src/index.js';
import { uniqueName } from '../unique-name.js';
import { type Json, SCHEMAS, setOwn, valueAt } from './openapi.js';
import { contentAt, keyOf, type References } from './references.js';
import { MAX_DEPTH, type Origin, type SourceFile } from './source-file.js';
import { type Kind, kindOfItem, kindOfMember } from './structure.js';

/** Aliases and references can multiply a small file without bound. */
const MAX_VALUES = 5_000_000;

/** Keywords that only serve references, which are all resolved here. */
const LABELS = new Set(['$id', '$anchor', '$schema', '$defs', 'definitions']);

/** A document in one piece. */
export interface Bundle {
  readonly document: Json;
  /** The name that each of its named schemas had in the source. */
  readonly schemaTitles: ReadonlyMap<string, string>;
  /** An error about a value of `document`, placed in the file that the value came from. */
  error(steps: readonly string[], cause: string): Error;
  /** How a scalar inside `owner`, an object of `document`, was written. */
  spellingOf(owner: object, steps: readonly string[]): string | undefined;
}

/** Joins a document's files. Each schema that is referred to gets a name; every other reference is replaced by its target. */
export class Bundler {
  private readonly origins = new WeakMap<object, Origin>();
  private readonly names = new Map<string, string>();
  private readonly titles = new Map<string, string>();
  private readonly named: [name: string, origin: Origin][] = [];
  private readonly inlining = new Set<string>();
  private readonly isSwagger: boolean;
  private count = 0;

  constructor(
    private readonly root: SourceFile,
    private readonly references: References,
  ) {
    this.isSwagger = 'swagger' in (root.content as Json);
  }

  bundle(): Bundle {
    const home = this.isSwagger ? ['definitions'] : ['components', 'schemas'];
    this.nameOwnSchemas(home);
    const document = this.copy(this.root.content, 'object', { file: this.root, steps: [] }, 0) as Json;
    const schemas = {};
    // The list grows while it is copied.
    for (const [name, origin] of this.named) setOwn(schemas, name, this.copy(contentAt(origin), 'schema', origin, 0));
    const owner = this.isSwagger ? document : (document.components ??= {});
    if (isObject(owner)) owner[home.at(-1)!] = schemas;
    return {
      document,
      schemaTitles: this.titles,
      error: (steps, cause) => this.errorAt(document, steps, cause),
      spellingOf: (owner, steps) => {
        const origin = this.origins.get(owner);
        return origin?.file.spellingOf([...origin.steps, ...steps]);
      },
    };
  }

  private nameOwnSchemas(home: readonly string[]): void {
    let map: Origin = { file: this.root, steps: [] };
    for (const step of home) {
      map = { file: map.file, steps: [...map.steps, step] };
      const reference = valueAt(contentAt(map), ['$ref']);
      if (typeof reference === 'string') map = this.references.resolve(reference, map);
    }
    const schemas = contentAt(map) ?? {};
    if (!isObject(schemas)) throw map.file.error(map.steps, 'this must be an object of named schemas.');
    for (const [title, schema] of Object.entries(schemas)) {
      const origin = { file: map.file, steps: [...map.steps, title] };
      // With `Pet: { $ref: ./pet.yaml }`, that file is the schema Pet.
      const reference = isObject(schema) && Object.keys(schema).length === 1 ? schema.$ref : undefined;
      const target = typeof reference === 'string' ? this.references.resolve(reference, origin) : origin;
      const isElsewhere = target.file !== origin.file && !this.names.has(keyOf(target));
      this.names.set(keyOf(origin), this.nameOf(isElsewhere ? target : origin, title));
    }
  }

  private nameOf(origin: Origin, title = origin.steps.at(-1) ?? baseNameOf(origin.file)): string {
    const key = keyOf(origin);
    if (!this.names.has(key)) {
      const wanted = title.replace(/[^\w.-]+/g, '_').replace(/^(__proto__|\.*)$/, 'Schema');
      const name = uniqueName(wanted, (candidate) => this.titles.has(candidate));
      this.names.set(key, name);
      this.titles.set(name, title);
      this.named.push([name, origin]);
    }
    return this.names.get(key)!;
  }

  private copy(value: unknown, kind: Kind, origin: Origin, depth: number): unknown {
    const { file, steps } = origin;
    if (typeof value !== 'object' || value === null) return value;
    if (depth > MAX_DEPTH)
      throw file.error(steps.slice(0, 6), 'this holds itself. Write a cycle of schemas with $ref.');
    if (isObject(value) && typeof value.$ref === 'string' && kind !== 'schema' && kind !== 'data') {
      return this.inline(value, kind, origin, depth);
    }

    const isList = Array.isArray(value);
    const copy = isList ? [] : {};
    for (const [key, member] of Object.entries(value)) {
      if (++this.count > MAX_VALUES) throw this.root.error([], `it expands to more than ${MAX_VALUES} values.`);
      if (kind === 'schema' && LABELS.has(key)) continue;
      const memberKind = isList ? kindOfItem(kind) : kindOfMember(kind, key);
      // The named schemas are copied by `bundle`.
      if (kind === 'object' && memberKind === 'schemas') continue;
      const isNested = typeof member === 'object' && member !== null;
      setOwn(copy, key, isNested ? this.copy(member, memberKind, { file, steps: [...steps, key] }, depth + 1) : member);
    }
    if (kind === 'schema' && !isList) this.redirect(copy, origin);
    if (kind !== 'data') this.origins.set(copy, origin);
    return copy;
  }

  private inline({ $ref, ...siblings }: Json, kind: Kind, origin: Origin, depth: number): unknown {
    const target = this.references.resolve($ref as string, origin);
    const key = keyOf(target);
    if (this.inlining.has(key)) {
      // A callback may lead back to its own operation. Callbacks are not served, so the cycle can end here.
      if (origin.steps.includes('callbacks')) return {};
      throw origin.file.error(origin.steps, `the reference "${$ref}" leads back to itself.`);
    }
    this.inlining.add(key);
    const copy = this.copy(contentAt(target), kind, target, depth + 1);
    this.inlining.delete(key);
    return isObject(copy) ? Object.assign(copy, this.copy(siblings, kind, origin, depth + 1)) : copy;
  }

  private redirect(schema: Json, origin: Origin): void {
    const prefix = this.isSwagger ? '#/definitions/' : SCHEMAS;
    const redirected = (reference: string): string => prefix + this.nameOf(this.references.resolve(reference, origin));
    if ('$dynamicRef' in schema) throw origin.file.error(origin.steps, '$dynamicRef is not supported. Use $ref.');
    if ('$ref' in schema) {
      if (typeof schema.$ref !== 'string') {
        throw origin.file.error(origin.steps, '$ref must be text. In YAML, put a value that starts with # in quotes.');
      }
      schema.$ref = redirected(schema.$ref);
    }
    const mapping = valueAt(schema, ['discriminator', 'mapping']);
    for (const [tag, target] of Object.entries(isObject(mapping) ? mapping : {})) {
      setOwn(mapping as Json, tag, this.titles.has(String(target)) ? prefix + target : redirected(String(target)));
    }
  }

  private errorAt(document: Json, steps: readonly string[], cause: string): Error {
    for (let length = steps.length; length > 0; length--) {
      const origin = this.origins.get(Object(valueAt(document, steps.slice(0, length))));
      if (origin) return origin.file.error([...origin.steps, ...steps.slice(length)], cause);
    }
    return this.root.error(steps, cause);
  }
}

const baseNameOf = ({ name }: SourceFile): string => name.replace(/^.*[\\/]|\.(ya?ml|json)$/gi, '');
