import { resolve } from 'node:path';
import ts from 'typescript';

const PRELUDE = `import { Command, Query } from '@nestjs/cqrs';
import { Api } from '../../libs/core/src/declare/api.decorator.js';
class Pet { name!: string }
class Owner { age!: number }`.replaceAll('\n', '; ');

const CASES: [declaration: string, fits: boolean][] = [
  ['{ returns: Pet }) class C extends Command<Pet>', true],
  ['{ returns: Pet }) class C extends Query<Pet | undefined>', true],
  ['{ returns: Pet }) class C extends Query<Pet & Owner>', true],
  ['{ returns: [Pet] }) class C extends Query<Pet[]>', true],
  ['{ returns: Pet }) class C', true],
  ['{}) class C extends Command<Owner>', true],
  ['{ returns: Pet }) class C extends Command<Owner>', false],
  ['{ returns: Pet }) class C extends Query<Pet[]>', false],
  ['{ returns: [Pet] }) class C extends Query<Pet>', false],
  ['{ returns: Pet }) class C extends Command<void>', false],
];

it('type-checks "returns" against the result type of the command', () => {
  const file = resolve('test/core/returns-cases.ts');
  const text =
    PRELUDE + CASES.map(([code], at) => `@Api.Post('/', ${code.replace('class C', `class C${at}`)} {}`).join('\n');
  const options = { strict: true, experimentalDecorators: true, module: ts.ModuleKind.NodeNext, types: [] };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (resolve(name) === file ? text : readFile(name));
  const program = ts.createProgram([file], options, host);
  const source = program.getSourceFile(file);
  const refusedLines = program
    .getSemanticDiagnostics(source)
    .map(({ start }) => source.getLineAndCharacterOfPosition(start).line);
  expect([...new Set(refusedLines)]).toEqual(CASES.flatMap(([, fits], at) => (fits ? [] : [at])));
});
