import ts from 'typescript';
import type { Settings } from '../options.js';
import { type ClassLocation, ClassLocator, needsExtensions, type Origin, resolvesAsNode } from './class-locator.js';
import { argumentsOf, classesIn, decoratorsOf, isOperation, nameOf } from './decorators.js';
import { type DraftObject, type DraftType, isType, mistakeOf, objectsIn, partsOf } from './draft.js';
import type { Mistake } from './mistake.js';
import { readResult, resultTypeOf } from './result-reader.js';
import { reachableFrom, serialize } from './serialize.js';
import { TypeReader } from './type-reader.js';

/** What is to be left on one command class. */
export interface Notes {
  readonly declaration: ts.ClassDeclaration;
  /** Where the class itself is; absent where emitted code cannot reach it. */
  readonly location?: ClassLocation;
  readonly json: string;
  readonly classes: ReadonlyMap<string, ClassLocation>;
  readonly mistakes: readonly Mistake[];
}

/** Spares a file with no decorated class the cost of a program. */
export const mayHoldCommand = (source: string): boolean => /(^|[\s/;{}])@\w/.test(source) && /\bclass\s/.test(source);

/** Takes the notes on a program's commands. Every builder uses this, and differs only in how it emits them. */
export class NoteTaker {
  private readonly types: TypeReader;
  private readonly locator: ClassLocator;

  constructor(
    private readonly program: ts.Program,
    settings: Settings,
  ) {
    this.types = new TypeReader(program, settings);
    this.locator = new ClassLocator(program);
  }

  /** `outputFile` is where the notes will stand, if not beside their classes. */
  notesOn(file: ts.SourceFile, outputFile?: string): Notes[] {
    const notes: Notes[] = [];
    const visit = (node: ts.Node): void => {
      if (ts.isClassDeclaration(node) && this.mayBeServed(node)) {
        const origin: Origin = outputFile
          ? { fileName: outputFile, needsExtensions: resolvesAsNode(this.program) || needsExtensions(file) }
          : { fileName: file.fileName, needsExtensions: needsExtensions(file), scope: node };
        notes.push(this.take(node, origin));
      }
      ts.forEachChild(node, visit);
    };
    if (!file.isDeclarationFile) visit(file);
    return notes;
  }

  /** Any decorator on a command may hide an `Api` one. A contract's commands have their types from the contract. */
  private mayBeServed(declaration: ts.ClassDeclaration): boolean {
    const { checker } = this.types;
    const decorators = decoratorsOf(declaration);
    if (decorators.some((it) => isOperation(it, checker))) return true;
    if (decorators.length === 0 || decorators.some((it) => nameOf(it, checker) === 'Implements')) return false;
    return resultTypeOf(checker.getTypeAtLocation(declaration), checker) !== undefined;
  }

  private take(declaration: ts.ClassDeclaration, origin: Origin): Notes {
    const { checker, objects } = this.types;
    const type = checker.getTypeAtLocation(declaration);
    const [command] = objects.readClass(type);
    const operations = decoratorsOf(declaration).filter((it) => isOperation(it, checker));
    const returns = operations.map((it) => this.optionOf(it, 'returns'));
    const isResultStated =
      operations.length > 0 && operations.every((it, index) => returns[index] ?? this.optionOf(it, 'controller'));
    const result = isResultStated ? undefined : readResult(declaration, this.types);
    const resultTypes = isType(result) ? [result] : [];
    const named = returns
      .flatMap((node) => (node ? classesIn(node, checker) : []))
      .flatMap((it) => objects.readClass(it));
    const roots = [command, ...named, ...resultTypes.flatMap(objectsIn)];
    const reachable = reachableFrom(roots);

    const classes = new Map<string, ClassLocation>();
    for (const key of reachable.flatMap(classKeysOf)) {
      const location = this.locator.locate(objects.classes.get(key)!, origin);
      if (location) classes.set(key, location);
    }
    const needed = neededFrom(roots);
    const neededTypes = [...resultTypes, ...needed.flatMap(neededTypesOf)];
    const mistakes = [
      ...neededTypes.flatMap(partsOf).flatMap((part) => mistakeOf(part) ?? []),
      ...needed.flatMap(classKeysOf).flatMap((key) => (classes.has(key) ? [] : unreachable(objects.classes.get(key)!))),
    ];
    const json = serialize(reachable, result);
    // With no `Api` decorator in sight it may never be served. If it is, boot reports the same mistakes.
    return {
      declaration,
      location: classes.get(command.class!),
      json,
      classes,
      mistakes: operations.length > 0 ? mistakes : [],
    };
  }

  private optionOf(operation: ts.Decorator, name: string): ts.Node | undefined {
    const options = argumentsOf(operation)[1];
    return options && this.types.checker.getTypeAtLocation(options).getProperty(name)?.valueDeclaration;
  }
}

const classKeysOf = (object: DraftObject): string[] =>
  [object.class, ...object.fields.map(({ owner }) => owner)].filter((key) => key !== undefined);

const neededTypesOf = ({ fields, lenient }: DraftObject): DraftType[] =>
  lenient ? [] : fields.filter((field) => !field.lenient).map(({ type }) => type);

/** The objects that boot is sure to read, whatever the decorators turn out to say. */
function neededFrom(roots: readonly DraftObject[]): DraftObject[] {
  const found = new Set(roots);
  for (const object of found) {
    for (const next of [...neededTypesOf(object).flatMap(objectsIn), ...object.mentions]) found.add(next);
  }
  return [...found];
}

function unreachable(symbol: ts.Symbol): Mistake {
  const declaration = symbol.declarations!.find(ts.isClassLike)!;
  const cure = declaration.getSourceFile().isDeclarationFile
    ? 'Import it from its package, anywhere in the project.'
    : 'Export it from its file, by name.';
  return { node: declaration.name ?? declaration, message: `the class ${symbol.name} cannot be reached. ${cure}` };
}
