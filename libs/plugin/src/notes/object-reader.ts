import { createHash } from 'node:crypto';
import ts from 'typescript';
import type { Comment, NotedParameter } from '../../../support/src/index.js';
import type { Settings } from '../options.js';
import { commentOf } from './comments.js';
import { decorationOf, decoratorsOf, nameOf } from './decorators.js';
import { type DraftField, type DraftObject, type DraftType, inexpressible, objectsIn, type Use } from './draft.js';
import { type FieldType, readFieldType } from './field-type-reader.js';
import { ABSENT, membersOf } from './members.js';
import { placeOf } from './mistake.js';
import { capitalized, isNamed, nameOfType, typeArgumentsOf } from './names.js';
import type { TypeReader } from './type-reader.js';

/** How often a generic type may appear inside itself with new arguments, before it counts as endless. */
const MAX_EXPANSIONS = 8;

const NOT_PUBLIC = ts.ModifierFlags.Private | ts.ModifierFlags.Protected;

/** Reads classes, interfaces and other object types, each once. */
export class ObjectReader {
  /** The classes that the notes name, by key. */
  readonly classes = new Map<string, ts.Symbol>();
  private readonly known = new Map<ts.Type, DraftObject>();
  private readonly open: ts.Symbol[] = [];

  constructor(
    private readonly types: TypeReader,
    private readonly settings: Settings,
  ) {}

  read(type: ts.Type, use: Use): DraftType {
    const known = this.known.get(type);
    if (known) return { kind: 'object', object: known };
    const symbol = type.aliasSymbol ?? type.symbol;
    if (symbol && this.open.filter((it) => it === symbol).length > MAX_EXPANSIONS) {
      return inexpressible(use, `the type ${symbol.name} expands without end. Keep its type argument the same.`);
    }
    this.open.push(symbol);
    const object = this.readNew(type, use);
    this.open.pop();
    return { kind: 'object', object };
  }

  readClass(type: ts.Type): DraftObject[] {
    const { name, valueDeclaration } = type.symbol;
    if (this.types.isBuiltIn(type) || isNamed(type, 'StreamableFile')) return [];
    return objectsIn(this.read(type, { node: valueDeclaration!, label: name, name }));
  }

  private readNew(type: ts.Type, use: Use): DraftObject {
    const { checker } = this.types;
    const declaration = type.symbol?.declarations?.find(ts.isClassLike);
    const isLibraryClass = declaration?.getSourceFile().isDeclarationFile === true;
    const writesItself = declaration !== undefined && type.getProperty('toJSON') !== undefined;
    const isValueObject = decoratorsOf(declaration).some((it) => nameOf(it, checker) === 'ValueObject');
    const documented = [type.aliasSymbol, type.symbol].flatMap((symbol) => symbol?.declarations ?? []);
    const object: DraftObject = {
      name: nameOfType(type, checker) ?? use.name,
      class: declaration && this.keyOf(declaration),
      generic: (declaration && typeArgumentsOf(type, checker).some((it) => !it.isTypeParameter())) || undefined,
      comment: this.commentOn(documented.find((node) => !node.getSourceFile().fileName.includes('/typescript/lib/'))),
      parameters: declaration && this.parametersOf(declaration),
      fields: [],
      mentions: [],
      lenient: isLibraryClass || writesItself,
    };
    // Known before its fields are read, so that a type can hold itself.
    this.known.set(type, object);
    // The insides of a Decimal or an ObjectId are not what it is on the wire.
    if (isValueObject || (isLibraryClass && writesItself)) return object;
    for (const property of inSourceOrder(type.getProperties(), declaration)) {
      const field = this.readField(property, object, use);
      if (field) object.fields.push(field);
    }
    return object;
  }

  private readField(symbol: ts.Symbol, object: DraftObject, outer: Use): DraftField | undefined {
    const { checker } = this.types;
    const { name: property } = symbol;
    const declaration = symbol.declarations?.[0];
    if (/^(__@|#)/.test(property) || isMethod(declaration)) return undefined;

    const owner = declaration && (ts.isParameter(declaration) ? declaration.parent : declaration).parent;
    const inClass = owner !== undefined && ts.isClassLike(owner);
    const decoration = decorationOf(declaration, checker);
    const isDecorated = decoratorsOf(declaration).length > 0;
    const excludesAll = inClass && decoratorsOf(owner).some((it) => nameOf(it, checker) === 'Exclude');
    // OmitType and its kin lose a decorator on the class or on a parameter, which would leave the property open.
    const isKeptOut =
      inClass &&
      (decoration.hidden ||
        excludesAll ||
        (isDecorated && ts.isParameter(declaration!)) ||
        ts.isAccessor(declaration!) ||
        Boolean(ts.getCombinedModifierFlags(declaration!) & NOT_PUBLIC) ||
        this.settings.fields === 'decorated');
    if (isKeptOut && !isDecorated && !ts.isParameter(declaration!)) return undefined;

    const use: Use = {
      node: (declaration && ts.getNameOfDeclaration(declaration)) ?? outer.node,
      label: `${object.name}.${property}`,
      name: object.name + capitalized(property),
    };
    const type = checker.getTypeOfSymbol(symbol);
    // `card?: never` only keeps the members of a union apart.
    if (!isDecorated && membersOf(type).every(({ flags }) => flags & (ABSENT | ts.TypeFlags.Never))) return undefined;
    if (!decoration.overriding) object.mentions.push(...decoration.namedClasses.flatMap((it) => this.readClass(it)));
    const { type: read, length }: FieldType = decoration.overriding
      ? { type: inexpressible(use, 'a decorator decides its type.') }
      : readFieldType(type, use, this.types, decoration.takesBytes);
    return {
      property,
      type: isWrittenWith(declaration, ts.SyntaxKind.NullKeyword) ? Object.assign(read, { nullable: true }) : read,
      optional: isOptional(symbol, type) || undefined,
      length,
      closed: isKeptOut || undefined,
      owner: inClass && !object.class && isDecorated ? this.keyOf(owner) : undefined,
      comment: this.commentOn(declaration, ['string', 'date', 'bigint'].includes(read.kind)),
      lenient: decoration.mayStateType,
    };
  }

  /** A minifier renames parameters, so their names are noted. */
  private parametersOf(declaration: ts.ClassLikeDeclaration): NotedParameter[] | undefined {
    const { checker } = this.types;
    const type = checker.getTypeOfSymbol(this.symbolOf(declaration));
    const constructor = type.getConstructSignatures()[0]?.declaration;
    if (!constructor || !ts.isConstructorDeclaration(constructor) || !constructor.body) return undefined;
    return constructor.parameters.map((parameter) => ({
      name: ts.isIdentifier(parameter.name) ? parameter.name.text : undefined,
      stored: ts.isParameterPropertyDeclaration(parameter, constructor) || undefined,
      takesObject: this.isPlainObject(checker.getNonNullableType(checker.getTypeAtLocation(parameter))),
      optional: parameter.questionToken ? true : undefined,
    }));
  }

  private isPlainObject(type: ts.Type): boolean {
    const { Object, Intersection, Any, NonPrimitive } = ts.TypeFlags;
    return Boolean(type.flags & (Object | Intersection | Any | NonPrimitive)) && !this.types.isBuiltIn(type);
  }

  private keyOf(declaration: ts.ClassLikeDeclaration): string {
    const digest = createHash('sha256').update(placeOf(declaration)).update(declaration.getText());
    const key = `c${digest.digest('hex').slice(0, 10)}`;
    this.classes.set(key, this.symbolOf(declaration));
    return key;
  }

  private symbolOf(declaration: ts.ClassLikeDeclaration): ts.Symbol {
    return this.types.checker.getTypeAtLocation(declaration).symbol;
  }

  private commentOn(declaration: ts.Node | undefined, isText?: boolean): Comment | undefined {
    const comment = commentOf(declaration, isText);
    // `@readonly` closes a field, so it counts even where comments are not wanted.
    return this.settings.comments ? comment : comment?.readOnly ? { readOnly: true } : undefined;
  }
}

function isMethod(declaration: ts.Declaration | undefined): boolean {
  if (!declaration) return false;
  if (ts.isMethodDeclaration(declaration) || ts.isMethodSignature(declaration)) return true;
  return ts.isPropertyDeclaration(declaration) && ts.isFunctionLike(declaration.initializer);
}

function isOptional(symbol: ts.Symbol, type: ts.Type): boolean {
  const declaration = symbol.declarations?.[0];
  if (symbol.flags & ts.SymbolFlags.Optional) return true;
  if (type.isUnion() && type.types.some(({ flags }) => flags & ts.TypeFlags.Undefined)) return true;
  if (!declaration || declaration !== symbol.valueDeclaration) return false;
  const isOptionalParameter = ts.isParameter(declaration) && declaration.questionToken !== undefined;
  return isOptionalParameter || isWrittenWith(declaration, ts.SyntaxKind.UndefinedKeyword);
}

/** Without `strictNullChecks` the checker forgets `| null` and `| undefined`, but the source still says them. */
function isWrittenWith(declaration: ts.Declaration | undefined, keyword: ts.SyntaxKind): boolean {
  const type = (declaration as ts.PropertyDeclaration | undefined)?.type;
  if (!type || !ts.isUnionTypeNode(type)) return false;
  return type.types.some((member) => (ts.isLiteralTypeNode(member) ? member.literal : member).kind === keyword);
}

/** Inherited properties first, as the model has them; the checker lists them last. */
function inSourceOrder(properties: readonly ts.Symbol[], declaration: ts.Node | undefined): ts.Symbol[] {
  const isOwn = ({ declarations }: ts.Symbol): boolean =>
    ts.findAncestor(declarations?.[0], ts.isClassLike) === declaration;
  return declaration ? properties.toSorted((a, b) => Number(isOwn(a)) - Number(isOwn(b))) : [...properties];
}
