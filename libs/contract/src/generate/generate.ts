import { lstatSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { ContractError } from '../contract.error.js';
import { readContract } from '../model/read-contract.js';
import { GENERATED_MARK, type GeneratedFile, sourceFilesOf, type SourceOptions } from './source-files.js';

export interface GenerateOptions extends Omit<SourceOptions, 'extension'> {
  readonly out: string;
  readonly allowOrigins?: readonly string[];
}

/** Writes a document's code into a folder. Gives the number of operations, and the files that have changed. */
export async function generate(
  document: string,
  { out, allowOrigins, ...options }: GenerateOptions,
): Promise<{ operations: number; written: string[] }> {
  const contract = await readContract(document, allowOrigins);
  // Once there is a list of handlers, it must follow the document, or it would stop compiling.
  const handlers = options.handlers || isGenerated(textAt(join(out, 'handlers.ts')));
  const files = sourceFilesOf(contract, { ...options, handlers, extension: isCommonJs(resolve(out)) ? '' : '.js' });
  // All are checked before one is written.
  const due = files.map((file) => ({ ...file, path: join(out, file.path) })).filter(isDue);
  for (const file of due) write(file);
  return { operations: contract.operations.length, written: due.map(({ path }) => path) };
}

const exists = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

const textAt = (path: string): string | undefined => (exists(path) ? readFileSync(path, 'utf8') : undefined);

const isGenerated = (text = ''): boolean => text.trimStart().startsWith(GENERATED_MARK);

function isDue({ path, text, isSkeleton }: GeneratedFile): boolean {
  if (isSkeleton) return !exists(path);
  const present = textAt(path);
  if (present === undefined || isGenerated(present)) return present !== text;
  throw new ContractError(`${path} was not generated, and would be lost. Move it, or choose another --out.`);
}

function write({ path, text, isSkeleton }: GeneratedFile): void {
  mkdirSync(dirname(path), { recursive: true });
  if (isSkeleton) return writeFileSync(path, text, { flag: 'wx' });
  // A compiler that watches never sees half a file.
  const draft = `${path}.${process.pid}.new`;
  try {
    writeFileSync(draft, text);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** An ES module must import `./file.js`, which Jest cannot find in a CommonJS project. */
function isCommonJs(folder: string): boolean {
  const manifest = textAt(join(folder, 'package.json'));
  if (manifest !== undefined) return !/"type"\s*:\s*"module"/.test(manifest);
  return dirname(folder) !== folder && isCommonJs(dirname(folder));
}
