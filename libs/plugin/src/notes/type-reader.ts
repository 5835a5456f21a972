import ts from 'typescript';
import type { NotedScalar } from '../../../support/src/index.js';
import type { Settings } from '../options.js';
import { type DraftType, inexpressible, type Use } from './draft.js';
import { inWrittenOrder } from './literal-order.js';
import { ABSENT, membersOf } from './members.js';
import { isBytes, isOwn, typeArgumentsOf } from './names.js';
import { ObjectReader } from './object-reader.js';

const { TypeFlags } = ts;

const PRIMITIVES: readonly [ts.TypeFlags, NotedScalar['kind']][] = [
  [TypeFlags.StringLike, 'string'],
  [TypeFlags.NumberLike, 'number'],
  [TypeFlags.BooleanLike, 'boolean'],
  [TypeFlags.BigIntLike, 'bigint'],
];

const SCALAR_CLASSES: Readonly<Record<string, NotedScalar['kind']>> = {
  Date: 'date',
  String: 'string',
  Number: 'number',
  Boolean: 'boolean',
  BigInt: 'bigint',
};

const COLLECTIONS: Readonly<Record<string, 'list' | 'set' | 'map'>> = {
  Array: 'list',
  ReadonlyArray: 'list',
  Set: 'set',
  ReadonlySet: 'set',
  Map: 'map',
  ReadonlyMap: 'map',
};

const CURE = 'Change the type, state one with @Type(), or keep the property off the wire with @Exclude() or private.';

/** Turns the checker's types into notes. */
export class TypeReader {
  readonly checker: ts.TypeChecker;
  readonly objects: ObjectReader;
  /** The collections that are being read, since the last object. */
  private open: ts.Type[] = [];

  constructor(
    private readonly program: ts.Program,
    settings: Settings,
  ) {
    this.checker = program.getTypeChecker();
    this.objects = new ObjectReader(this, settings);
  }

  /** `members` takes the place of the type's own, where some of those are only wrappers. */
  read(type: ts.Type, use: Use, members = membersOf(type)): DraftType {
    const present = members.filter(({ flags }) => !(flags & (ABSENT | TypeFlags.Null)));
    const isNullable = members.some(({ flags }) => flags & TypeFlags.Null);
    if (present.length === 0) {
      return isNullable ? { kind: 'string', values: [], nullable: true } : this.refuse(type, use, 'holds no value');
    }
    if (this.isJson(type)) return { kind: 'any' };
    // A type that holds itself with no object between has no finite shape.
    if (this.open.includes(type)) return this.refuse(type, use, 'holds itself');
    this.open.push(type);
    const read = this.readUnion(present, use);
    this.open.pop();
    return isNullable ? Object.assign(read, { nullable: true }) : read;
  }

  /** Whether the language or Node defines it. */
  isBuiltIn({ symbol }: ts.Type): boolean {
    return (symbol?.declarations ?? []).some((declaration) => {
      const file = declaration.getSourceFile();
      const isNamed = ts.isInterfaceDeclaration(declaration) || ts.isClassDeclaration(declaration);
      return isNamed && (this.program.isSourceFileDefaultLibrary(file) || file.fileName.includes('/@types/node/'));
    });
  }

  refuse(type: ts.Type, use: Use, why: string, cure = CURE): DraftType {
    return inexpressible(use, `the type ${this.checker.typeToString(type)} ${why}. ${cure}`);
  }

  private readUnion(types: readonly ts.Type[], use: Use): DraftType {
    const scalars = PRIMITIVES.flatMap(([flags, kind]): NotedScalar[] => {
      const literals = types.flatMap((type) => primitiveIn(type, flags) ?? []).map((type) => this.literalOf(type));
      if (literals.length === 0) return [];
      const isWhole = literals.includes(undefined) || (kind === 'boolean' && literals.length === 2);
      return [
        isWhole ? { kind } : { kind, values: inWrittenOrder(literals as string[], use.node.parent, this.checker) },
      ];
    });
    const others = types.filter((type) => !PRIMITIVES.some(([flags]) => primitiveIn(type, flags)));
    const nameAt = (index: number): string => (others.length > 1 ? `${use.name}${index + 1}` : use.name);
    const members = [...scalars, ...others.map((type, index) => this.readOne(type, { ...use, name: nameAt(index) }))];
    if (members.length === 1) return members[0];
    return { kind: 'union', members, discriminator: scalars.length === 0 ? this.discriminatorOf(others) : undefined };
  }

  private literalOf(type: ts.Type): string | number | boolean | undefined {
    if (type.flags & TypeFlags.BooleanLiteral) return this.checker.typeToString(type) === 'true';
    return type.isStringLiteral() || type.isNumberLiteral() ? type.value : undefined;
  }

  /** A property that is one string in each member, and another in each. */
  private discriminatorOf(types: readonly ts.Type[]): string | undefined {
    return types[0].getProperties().find(({ name }) => {
      const tags = types.map((type) => {
        const property = type.getProperty(name);
        const tag = property && this.checker.getTypeOfSymbol(property);
        return tag?.isStringLiteral() ? tag.value : undefined;
      });
      return !tags.includes(undefined) && new Set(tags).size === tags.length;
    })?.name;
  }

  private readOne(type: ts.Type, use: Use): DraftType {
    const { checker } = this;
    if (type.flags & TypeFlags.Any && type !== checker.getAnyType()) {
      return inexpressible(use, 'its type does not resolve. Fix the import or the name.');
    }
    if (type.flags & (TypeFlags.Any | TypeFlags.Unknown)) return { kind: 'any' };
    if (type.flags & TypeFlags.NonPrimitive) return { kind: 'record', item: { kind: 'any' } };
    if (type.flags & TypeFlags.Instantiable) {
      return this.refuse(
        type,
        use,
        'is not known here',
        'Give the generic class a type argument, in a subclass if need be.',
      );
    }
    if (!(type.flags & (TypeFlags.Object | TypeFlags.Intersection))) return this.refuse(type, use, 'has no JSON form');
    if (checker.isTupleType(type))
      return this.refuse(
        type,
        use,
        'is a tuple that is nested or of mixed types',
        'Use a list, or an object with named members.',
      );
    if (type.getCallSignatures().length + type.getConstructSignatures().length > 0) {
      return this.refuse(type, use, 'is a function');
    }
    if (isOwn(type, 'Upload')) {
      return this.refuse(type, use, 'is a file', 'Make it a field of the command, as Upload or Upload[].');
    }
    if (isBytes(type))
      return this.refuse(type, use, 'has no JSON form', 'Use a string, or for a file add @FromFile().');
    const paging = isOwn(type, 'Page') ? 'page' : isOwn(type, 'CursorPage') && 'cursorPage';
    if (paging) return { kind: paging, item: this.read(typeArgumentsOf(type, checker)[0], use) };
    const builtIn = (type.isIntersection() ? type.types : [type]).find((part) => this.isBuiltIn(part));
    if (builtIn) return this.readBuiltIn(builtIn, use);

    const [index] = checker.getIndexInfosOfType(type);
    if (index) {
      if (type.getProperties().length === 0) return { kind: 'record', item: this.read(index.type, use) };
      return this.refuse(type, use, 'has both named members and an index signature', 'Keep one of the two.');
    }
    if (type.getProperties().length === 0 && !type.isClass()) {
      return this.refuse(type, use, 'has no members', 'For a free-form object, use Record<string, unknown>.');
    }
    const open = this.open;
    this.open = [];
    const object = this.objects.read(type, use);
    this.open = open;
    return object;
  }

  private readBuiltIn(type: ts.Type, use: Use): DraftType {
    const { name } = type.symbol;
    if (Object.hasOwn(SCALAR_CLASSES, name)) return { kind: SCALAR_CLASSES[name] };
    if (!Object.hasOwn(COLLECTIONS, name)) return this.refuse(type, use, 'has no JSON form');
    const kind = COLLECTIONS[name];
    const [first, second] = this.checker.getTypeArguments(type as ts.TypeReference);
    if (kind === 'map' && !membersOf(first).every((key) => primitiveIn(key, TypeFlags.StringLike))) {
      return this.refuse(type, use, 'has keys that are not strings', 'Use string keys, or a list of objects.');
    }
    return { kind, item: this.read(kind === 'map' ? second : first, use) };
  }

  /** A union of strings, numbers, booleans, and lists of itself. */
  private isJson(type: ts.Type): boolean {
    const members = membersOf(type);
    const holdsAll = (item: ts.Type | undefined): boolean =>
      item !== undefined && members.every((it) => it.flags & (ABSENT | TypeFlags.Null) || membersOf(item).includes(it));
    return (
      PRIMITIVES.slice(0, 3).every(([flags]) => members.some((member) => member.flags & flags)) &&
      members.some((member) => member.flags & TypeFlags.Object && holdsAll(member.getNumberIndexType()))
    );
  }
}

/** The primitive that a type is, looking through a brand such as `string & { __brand: 'Id' }`. */
const primitiveIn = (type: ts.Type, flags: ts.TypeFlags): ts.Type | undefined =>
  (type.isIntersection() ? type.types : [type]).find((part) => part.flags & flags);
