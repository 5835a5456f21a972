import ts from 'typescript';
import { TYPE_NOTES } from '../../../support/src/index.js';
import { distinct, type Mistake, throwIfAny } from '../notes/mistake.js';
import { mayHoldCommand, type Notes, NoteTaker } from '../notes/note-taker.js';
import { type PluginOptions, type Settings, settingsOf } from '../options.js';
import { Imports } from './imports.js';
import { emittedNotes, refreshOnEmit } from './refresh.js';

/** The transformer that `nest build` runs. Any tool that lends a `ts.Program` can run it too. */
export function before(options: PluginOptions | undefined, program: ts.Program): ts.TransformerFactory<ts.SourceFile> {
  if (!program) {
    throw new Error('nest-command-api/plugin needs types, which this builder does not give. Turn off transpileOnly.');
  }
  const settings = settingsOf(options);
  const taker = new NoteTaker(program, settings);
  const all = program.getSourceFiles().map((file) => [file, taker.notesOn(file)] as const);
  const byFile = new Map(all.filter(([, notes]) => notes.length > 0));
  const mistakes = distinct([...byFile.values()].flat().flatMap((notes) => notes.mistakes));
  // An exception fails every builder, but would also end one that watches.
  if (!isWatching(program)) throwIfAny(mistakes);
  const fingerprints = new Map([...byFile].map(([file, notes]) => [file, fingerprintOf(notes)]));
  refreshOnEmit(program, fingerprints, mistakes.map(diagnosticOf));

  return (context) => (file) => {
    // An earlier transformer may have rebuilt the file, and the checker knows only the original.
    const original = ts.getOriginalNode(file) as ts.SourceFile;
    const isCurrent = program.getSourceFile(original.fileName) === original;
    const notes = isCurrent ? (byFile.get(original) ?? []) : notesOnNewer(original, program, settings);
    emittedNotes.set(original.fileName, fingerprintOf(notes));
    if (notes.length === 0) return file;

    const { factory } = context;
    const imports = new Imports();
    const visit = (node: ts.Node): ts.VisitResult<ts.Node> => {
      const visited = ts.visitEachChild(node, visit, context);
      const own = notes.find(({ declaration }) => declaration === ts.getOriginalNode(node));
      return own?.location ? [visited, statementOf(own, imports, factory)] : visited;
    };
    const noted = ts.visitEachChild(file, visit, context);
    const declarations = imports.list().map(([module, alias]) => {
      const bindings = factory.createNamespaceImport(factory.createIdentifier(alias));
      const clause = factory.createImportClause(false, undefined, bindings);
      return factory.createImportDeclaration(undefined, clause, factory.createStringLiteral(module));
    });
    return factory.updateSourceFile(noted, [...noted.statements, ...declarations]);
  };
}

/** A bundler lends its program once, and later gives files that are newer than that. */
function notesOnNewer(file: ts.SourceFile, old: ts.Program, settings: Settings): Notes[] {
  if (!mayHoldCommand(file.text)) return [];
  const options = old.getCompilerOptions();
  const host = ts.createCompilerHost(options, true);
  const parse = host.getSourceFile;
  host.getSourceFile = (name, ...rest) =>
    name === file.fileName
      ? file
      : (name.includes('/node_modules/') && old.getSourceFile(name)) || parse(name, ...rest);
  const program = ts.createProgram([...old.getRootFileNames(), file.fileName], options, host);
  const notes = new NoteTaker(program, settings).notesOn(file);
  throwIfAny(notes.flatMap(({ mistakes }) => mistakes));
  return notes;
}

/** `Reflect.defineMetadata(TYPE_NOTES, { json, classes: () => ({ … }) }, BookRoom)` */
function statementOf({ json, classes, location }: Notes, imports: Imports, factory: ts.NodeFactory): ts.Statement {
  const table = [...classes].map(([key, { name, module }]) =>
    factory.createPropertyAssignment(
      key,
      module === undefined
        ? factory.createIdentifier(name)
        : factory.createElementAccessExpression(
            factory.createIdentifier(imports.aliasOf(module)),
            factory.createStringLiteral(name),
          ),
    ),
  );
  const lookup = factory.createParenthesizedExpression(factory.createObjectLiteralExpression(table));
  const stored = factory.createObjectLiteralExpression([
    factory.createPropertyAssignment('json', factory.createStringLiteral(json, true)),
    factory.createPropertyAssignment(
      'classes',
      factory.createArrowFunction([], undefined, [], undefined, undefined, lookup),
    ),
  ]);
  const define = factory.createPropertyAccessExpression(factory.createIdentifier('Reflect'), 'defineMetadata');
  const values = [factory.createStringLiteral(TYPE_NOTES), stored, factory.createIdentifier(location!.name)];
  return factory.createExpressionStatement(factory.createCallExpression(define, undefined, values));
}

const fingerprintOf = (notes: readonly Notes[]): string =>
  notes.map(({ json, classes }) => json + JSON.stringify([...classes])).join();

const isWatching = (program: ts.Program): boolean =>
  program.getCompilerOptions().watch === true || process.argv.some((word) => word === '--watch' || word === '-w');

const diagnosticOf = ({ node, message }: Mistake): ts.Diagnostic => ({
  category: ts.DiagnosticCategory.Error,
  code: 0,
  file: node.getSourceFile(),
  start: node.getStart(),
  length: node.getWidth(),
  messageText: `nest-command-api: ${message}`,
});
