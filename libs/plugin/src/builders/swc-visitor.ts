import { join } from 'node:path';
import ts from 'typescript';
import { TYPE_NOTES_SECTION } from '../../../support/src/index.js';
import { reportOf } from '../notes/mistake.js';
import { type Notes, NoteTaker } from '../notes/note-taker.js';
import { type PluginOptions, type Settings, settingsOf } from '../options.js';

/** For the Nest CLI's SWC builder, which runs no transformer: it puts the notes into `metadata.ts`. */
export class ReadonlyVisitor {
  key = 'nest-command-api/plugin';
  readonly typeImports: Record<string, string> = {};
  private readonly settings: Settings;
  private program?: ts.Program;

  constructor(private readonly options: PluginOptions & { pathToSource: string }) {
    this.settings = settingsOf(options);
  }

  visit(program: ts.Program): void {
    this.program = program;
  }

  collect(): Record<string, unknown[]> {
    const { program } = this;
    if (!program) return {};
    const taker = new NoteTaker(program, this.settings);
    const outputFile = join(this.options.pathToSource, 'metadata.ts');
    const notes = program.getSourceFiles().flatMap((file) => taker.notesOn(file, outputFile));
    const mistakes = notes.flatMap((it) => it.mistakes);
    if (mistakes.length > 0) {
      // Nest 11's CLI would swallow an exception, and succeed with the notes of an earlier build.
      console.error(reportOf(mistakes));
      process.exitCode = 1;
    }
    return { [TYPE_NOTES_SECTION]: notes.filter(({ location }) => location).map(entryOf) };
  }
}

/** `[import('./book-room.js'), { BookRoom: { json, classes: { … } } }]` */
function entryOf({ location, json, classes }: Notes): unknown {
  const { factory } = ts;
  const load = (module: string): ts.Expression =>
    factory.createCallExpression(factory.createToken(ts.SyntaxKind.ImportKeyword) as ts.Expression, undefined, [
      factory.createStringLiteral(module),
    ]);
  const table = [...classes].map(([key, { name, module }]) =>
    factory.createPropertyAssignment(
      key,
      factory.createElementAccessExpression(
        factory.createAwaitExpression(load(module!)),
        factory.createStringLiteral(name),
      ),
    ),
  );
  const stored = factory.createObjectLiteralExpression([
    factory.createPropertyAssignment('json', factory.createStringLiteral(json, true)),
    factory.createPropertyAssignment('classes', factory.createObjectLiteralExpression(table)),
  ]);
  return [load(location!.module!), { [location!.name]: stored }];
}
