import type { Contract } from '../model/contract.js';
import { namesOf, type OperationNames, OperationWriter } from './operation-writer.js';
import { kebabCase, Names } from './source-text.js';
import { TypeWriter } from './type-writer.js';

/** Starts each file that a later run may replace. */
export const GENERATED_MARK =
  '// Written by `command-api generate`. Change the document and run it again: edits here are lost.';

export interface SourceOptions {
  /** Adds a skeleton for each handler. */
  readonly handlers?: boolean;
  /** The `name` that `ContractModule.forRoot` gives the document. */
  readonly contract?: string;
  /** What a relative import ends with. */
  readonly extension: '.js' | '';
}

export interface GeneratedFile {
  readonly path: string;
  readonly text: string;
  /** It is the user's once it exists. */
  readonly isSkeleton?: boolean;
}

const PACKAGES: readonly [keyword: string, from: string, names: readonly string[]][] = [
  ['import type', '@nestjs/common', ['StreamableFile']],
  ['import', '@nestjs/cqrs', ['Command', 'Query']],
  ['import type', 'nest-command-api', ['Reply', 'Upload']],
  ['import', 'nest-command-api/contract', ['Implements']],
];

/** The code for a contract. It depends on nothing but its arguments, so it is the same on every run. */
export function sourceFilesOf(contract: Contract, options: SourceOptions): GeneratedFile[] {
  const { extension } = options;
  const names = new Names();
  const types = new TypeWriter(contract.schemas, names);
  const namedTypes = types.declarations();

  const writer = new OperationWriter(types, options.contract);
  const named = contract.operations.map((operation) => namesOf(operation, names));
  const classes = contract.operations.flatMap((operation, index) => writer.declarations(operation, named[index]));
  const imports = [
    ...PACKAGES.map(([keyword, from, known]) =>
      importOf(
        keyword,
        known.filter((it) => writer.used.has(it)),
        from,
      ),
    ),
    importOf('import type', types.usedIn(classes.join('\n')), `./types${extension}`),
  ];

  return [
    generated('types.ts', namedTypes),
    generated('operations.ts', [imports.filter(Boolean).join('\n'), ...classes]),
    generated('index.ts', [`export * from './operations${extension}';\nexport * from './types${extension}';`]),
    ...(options.handlers ? [handlerList(named, extension), ...named.map((it) => skeleton(it, extension))] : []),
  ];
}

function generated(path: string, parts: readonly string[]): GeneratedFile {
  const code = parts.filter(Boolean).join('\n\n') || 'export {};';
  return { path, text: `${GENERATED_MARK}\n\n${code}\n` };
}

/** On one line where that fits, as a formatter would have it. */
function listed(before: string, items: readonly string[], after: string): string {
  const line = before + items.join(', ') + after;
  if (line.length <= 120) return line;
  return `${before.trimEnd()}\n${items.map((item) => `  ${item},\n`).join('')}${after.trimStart()}`;
}

const importOf = (keyword: string, names: readonly string[], from: string): string =>
  names.length > 0 ? listed(`${keyword} { `, names, ` } from '${from}';`) : '';

const handlerPath = ({ message }: OperationNames): string => `handlers/${kebabCase(message)}.handler`;

// In an array literal, TypeScript compares each pair of handlers, and gives up on a large document.
const handlerList = (named: readonly OperationNames[], extension: string): GeneratedFile =>
  generated('handlers.ts', [
    importOf('import type', ['Type'], '@nestjs/common'),
    named.map((it) => `import { ${it.handler} } from './${handlerPath(it)}${extension}';`).join('\n'),
    `/** For a module's \`providers\`. */\n${listed(
      'export const handlers = Array.of<Type>(',
      named.map((it) => it.handler),
      ');',
    )}`,
  ]);

function skeleton(names: OperationNames, extension: string): GeneratedFile {
  const { base, message, result, handler } = names;
  const text = `import { NotImplementedException } from '@nestjs/common';
import { ${base}Handler, type I${base}Handler } from '@nestjs/cqrs';
import { ${message}, type ${result} } from '../operations${extension}';

@${base}Handler(${message})
export class ${handler} implements I${base}Handler<${message}> {
  async execute(_${base.toLowerCase()}: ${message}): Promise<${result}> {
    throw new NotImplementedException();
  }
}
`;
  return { path: `${handlerPath(names)}.ts`, text, isSkeleton: true };
}
