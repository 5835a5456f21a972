// Generates the code for documents, compiles it under strict, boots each and calls every operation.
// With a folder, it takes the documents in there. With none, it makes documents of 5, 50 and 500 operations.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { dump } from 'js-yaml';
import { median } from '../support/statistics.js';
import type { Boot } from './boot.js';
import { largeDocument } from './large-document.js';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const node = (...args: string[]): string => execFileSync(process.execPath, args, { encoding: 'utf8' });

const [folder] = process.argv.slice(2);
const ROUNDS = folder ? 1 : Number(process.env.ROUNDS ?? 5);
// Inside the project, where the generated code finds Nest and the package.
const WORK = here('work');
rmSync(WORK, { recursive: true, force: true });
mkdirSync(WORK);

function documentsIn(root: string): string[] {
  const paths = (readdirSync(root, { recursive: true }) as string[]).sort().map((name) => join(root, name));
  const isRoot = (path: string): boolean => /^\W*(openapi|swagger)["']?\s*:/m.test(readFileSync(path, 'utf8'));
  return paths.filter((path) => /\.(ya?ml|json)$/.test(path) && isRoot(path));
}

function written(operations: number): string {
  const path = join(WORK, `${operations}-operations.yaml`);
  writeFileSync(path, dump(largeDocument(operations), { noRefs: true }));
  return path;
}

const documents = folder ? documentsIn(folder) : [5, 50, 500].map(written);
assert(documents.length > 0, `${folder} holds no OpenAPI document.`);

const generated = documents.map((document, at) => {
  const start = performance.now();
  const cli = here('../../../dist/esm/cli/src/main.js');
  const output = node(cli, 'generate', document, '--out', join(WORK, `api${at}`), '--handlers');
  return { operations: Number(/(\d+) operations?\./.exec(output)![1]), ms: performance.now() - start };
});

const compilerOptions = { paths: {}, rootDir: '.', outDir: 'out' };
const config = { extends: here('../../../tsconfig.json'), compilerOptions, include: ['api*/**/*'] };
writeFileSync(join(WORK, 'tsconfig.json'), JSON.stringify(config));
execFileSync(process.execPath, [here('../../../node_modules/typescript/bin/tsc'), '-p', WORK], { stdio: 'inherit' });

const rows = documents.map((document, at) => {
  const handlers = join(WORK, `out/api${at}/handlers.js`);
  const boots = Array.from({ length: ROUNDS }, () => JSON.parse(node(here('boot.js'), document, handlers)) as Boot);
  const middle = (figure: Exclude<keyof Boot, 'statuses'>): number =>
    Math.round(median(boots.map((boot) => boot[figure])));
  const { operations, ms } = generated[at];
  const routed = Object.values(boots[0].statuses).reduce((sum, count) => sum + count, 0);
  assert.equal(routed, operations, `${document} has operations that are not routed.`);
  return {
    document: relative(folder ?? WORK, document),
    kB: Math.round(statSync(document).size / 1000),
    routed,
    'generate ms': Math.round(ms),
    'boot ms': middle('bootMs'),
    'docs ms': middle('docsMs'),
    'RSS MB': middle('megabytes'),
  };
});
console.table(rows);
