import { join, posix } from 'node:path';
import { Command, Query } from '@nestjs/cqrs';
import { before } from 'nest-command-api/plugin';
import ts from 'typescript';
import { handlerFor, reveal } from '../support/app.js';

const ROOT = join(__dirname, '../..');
/** Inside the checkout, so that packages resolve. Nothing is written there. */
const FOLDER = join(__dirname, 'virtual');

const IMPORTS =
  "import { StreamableFile } from '@nestjs/common'; import { Command, Query } from '@nestjs/cqrs'; " +
  "import { ApiHideProperty, ApiProperty, OmitType, PartialType } from '@nestjs/swagger'; " +
  "import { Exclude, Expose, Transform, Type } from 'class-transformer'; import * as v from 'class-validator'; " +
  "import * as core from 'nest-command-api'; import { Api } from 'nest-command-api'; ";

const { options } = ts.parseJsonConfigFileContent(
  ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile).config,
  ts.sys,
  ROOT,
);
const libraries = new Map<string, ts.SourceFile>();

/** Compiles source texts with the plugin, as `nest build` does. Each file gets the usual imports on its first line. */
export function compile(files: Record<string, string>, { plugin = {}, compiler = {}, rewrite = (code) => code } = {}) {
  const sources = new Map(Object.entries(files).map(([name, text]) => [join(FOLDER, name), IMPORTS + text]));
  const settings = {
    ...options,
    module: ts.ModuleKind.CommonJS,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    ...compiler,
  };
  const host = ts.createCompilerHost(settings, true);
  const { getSourceFile, fileExists } = host;
  host.directoryExists = undefined;
  host.writeFile = () => undefined;
  host.fileExists = (path) => sources.has(path) || fileExists(path);
  host.getSourceFile = (path, version) => {
    if (sources.has(path)) return ts.createSourceFile(path, sources.get(path), version, true);
    if (!libraries.has(path)) libraries.set(path, getSourceFile(path, version));
    return libraries.get(path);
  };
  const program = ts.createProgram([...sources.keys()], settings, host);
  const transformers = { before: [before(plugin, program)] };

  const built = new Map<string, string>();
  const write = (path, code) => built.set(posix.relative(FOLDER, path), rewrite(code));
  const errors = [...sources.keys()]
    .flatMap((path) => program.emit(program.getSourceFile(path), write, undefined, false, transformers).diagnostics)
    .map(
      ({ file, start, messageText }) =>
        `${posix.basename(file.fileName)}:${file.getLineAndCharacterOfPosition(start).line + 1} ${messageText}`,
    );

  const modules = new Map<string, any>();
  const load = (name: string) => {
    if (!name.startsWith('.')) return jest.requireActual(name);
    const path = posix.normalize(name).replace(/(\.js)?$/, '.js');
    if (!modules.has(path)) {
      modules.set(path, {});
      new Function('exports', 'require', built.get(path))(modules.get(path), load);
    }
    return modules.get(path);
  };
  return { errors: [...new Set(errors)], load };
}

/** What an app needs to serve the commands of `main.ts`. A handler gives its entry in `results`, or else its command. */
export function served(files: Record<string, string>, results = {}, settings = {}) {
  const { errors, load } = compile(files, settings);
  if (errors.length > 0) throw new Error(errors.join('\n'));
  const commands: Record<string, any> = load('./main');
  const providers = Object.entries(commands)
    .filter(([, { prototype }]) => prototype instanceof Command || prototype instanceof Query)
    .map(([name, type]) => handlerFor(type, results[name] ?? reveal));
  return { commands, providers };
}
