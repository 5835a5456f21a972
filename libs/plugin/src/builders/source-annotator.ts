import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import ts from 'typescript';
import { TYPE_NOTES } from '../../../support/src/index.js';
import { throwIfAny } from '../notes/mistake.js';
import { mayHoldCommand, type Notes, NoteTaker } from '../notes/note-taker.js';
import { type RunnerOptions, type Settings, settingsOf } from '../options.js';
import { Imports } from './imports.js';

/** Adds the notes to a file's source text, for tools that compile one file at a time and know no types. */
export class SourceAnnotator {
  private readonly settings: Settings;
  private readonly config: ts.ParsedCommandLine;
  private readonly roots: Set<string>;
  private readonly parsed = new Map<string, { file: ts.SourceFile; modified?: number }>();
  private current?: { program: ts.Program; taker: NoteTaker };

  constructor({ tsconfig, ...options }: RunnerOptions, rootDir: string) {
    this.settings = settingsOf(options);
    // `nest new` gives Jest the root folders `src` and `test`.
    const path = tsconfig ?? ts.findConfigFile(rootDir, ts.sys.fileExists) ?? 'tsconfig.json';
    this.config = readConfig(resolve(rootDir, path));
    this.roots = new Set(this.config.fileNames);
  }

  /** Every line keeps its number, so stack traces and coverage stay right. */
  annotate(given: string, path: string): string {
    if (!isOwnTypeScript(path)) return given;
    const source = asCompilerReads(given, path);
    if (!mayHoldCommand(source)) return source;
    this.forgetIfStale();
    const { program, taker } = this.programWith(path);
    const file = program.getSourceFile(path)!;
    const notes = taker.notesOn(file).filter(({ location }) => location);
    if (notes.length === 0) return source;
    throwIfAny(notes.flatMap(({ mistakes }) => mistakes));

    const imports = new Imports();
    let text = file.text;
    for (const own of notes.toSorted((a, b) => b.declaration.end - a.declaration.end)) {
      text = text.slice(0, own.declaration.end) + statementOf(own, imports) + text.slice(own.declaration.end);
    }
    const declarations = imports
      .list()
      .map(([module, alias]) => `import * as ${alias} from ${JSON.stringify(module)};`);
    return `${text}\n${declarations.join(' ')}\n`;
  }

  /** Drops the program if a file in it has changed, as happens between the runs of a watching test runner. */
  private forgetIfStale(): void {
    for (const [fileName, { modified }] of this.parsed) {
      if (fileName.includes('/node_modules/') || modifiedAt(fileName) === modified) continue;
      this.parsed.delete(fileName);
      this.current = undefined;
    }
  }

  private programWith(path: string): { program: ts.Program; taker: NoteTaker } {
    if (this.current?.program.getSourceFile(path)) return this.current;
    // Test files are often outside the tsconfig.
    this.roots.add(path);
    const { options } = this.config;
    const host = ts.createCompilerHost(options, true);
    const parse = host.getSourceFile;
    host.getSourceFile = (fileName, ...rest) => {
      if (this.parsed.has(fileName)) return this.parsed.get(fileName)!.file;
      const modified = modifiedAt(fileName);
      const file = parse(fileName, ...rest);
      if (file) this.parsed.set(fileName, { file, modified });
      return file;
    };
    const program = ts.createProgram({ rootNames: [...this.roots], options, host });
    return (this.current = { program, taker: new NoteTaker(program, this.settings) });
  }
}

/** A test runner reads every file as UTF-8. The compiler also reads UTF-16, if it has a byte-order mark. */
function asCompilerReads(source: string, path: string): string {
  if (!source.includes('\0')) return source;
  const text = ts.sys.readFile(path) ?? source;
  if (mayHoldCommand(text) || !mayHoldCommand(text.replaceAll('\0', ''))) return text;
  throw new Error(`nest-command-api/plugin cannot read ${path}, which is not UTF-8. Save it as UTF-8.`);
}

const modifiedAt = (path: string): number | undefined => statSync(path, { throwIfNoEntry: false })?.mtimeMs;

const isOwnTypeScript = (path: string): boolean => /\.[cm]?tsx?$/.test(path) && !path.includes('node_modules');

function statementOf({ json, classes, location }: Notes, imports: Imports): string {
  const table = [...classes].map(
    ([key, { name, module }]) => `${key}: ${module ? `${imports.aliasOf(module)}[${JSON.stringify(name)}]` : name}`,
  );
  const stored = `{ json: ${JSON.stringify(json)}, classes: () => ({ ${table.join(', ')} }) }`;
  return ` (Reflect as any).defineMetadata('${TYPE_NOTES}', ${stored}, ${location!.name});`;
}

function readConfig(path: string): ts.ParsedCommandLine {
  const { config, error } = ts.readConfigFile(path, ts.sys.readFile);
  if (error) {
    const why = ts.flattenDiagnosticMessageText(error.messageText, ' ');
    throw new Error(`nest-command-api/plugin cannot read ${path}: ${why} Give its path as the option "tsconfig".`);
  }
  return ts.parseJsonConfigFileContent(config, ts.sys, dirname(path), undefined, path);
}
