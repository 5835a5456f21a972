// Type-checks the examples of the README and the docs, or of the pages given. The `ts` blocks of a page are one module.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import ts from 'typescript';

const FENCE = /^\s*(`{3,})\s*(.*?)\s*$/;

/** The page with all but its examples blanked, so that a fault has the line number that it has on the page. */
function codeOf(page) {
  let block;
  const lines = readFileSync(page, 'utf8')
    .split(/\r?\n/)
    .map((line) => {
      const [, fence, language] = FENCE.exec(line) ?? [];
      if (fence && !block) block = { fence, language };
      else if (fence && !language && fence.length >= block.fence.length) block = undefined;
      else if (/^(ts|typescript)$/.test(block?.language)) return line;
      return '';
    });
  if (block) throw new Error(`${page} has a code block that never ends.`);
  return lines.join('\n');
}

/** Each block may import what it uses, though an earlier one has. */
function withoutRepeatedImports(code) {
  const seen = new Set();
  const source = ts.createSourceFile('page.ts', code, ts.ScriptTarget.Latest, true);
  for (const { importClause, moduleSpecifier } of source.statements.filter(ts.isImportDeclaration)) {
    for (const name of importClause?.namedBindings?.elements ?? []) {
      const key = `${moduleSpecifier.text} ${name.getText()}`;
      if (seen.has(key)) {
        const end = name.end + Number(code[name.end] === ',');
        code = code.slice(0, name.pos) + code.slice(name.pos, end).replace(/\S/g, ' ') + code.slice(end);
      }
      seen.add(key);
    }
  }
  return code;
}

function faultsOf(modules) {
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile('tsconfig.json', ts.sys.readFile).config,
    ts.sys,
    '.',
  );
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => modules.get(resolve(path)) ?? ts.sys.readFile(path);
  const program = ts.createProgram([...modules.keys()], options, host);
  return [...modules.keys()]
    .map((path) => program.getSourceFile(path))
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]);
}

const allPages = () =>
  ['README.md', ...readdirSync('docs', { recursive: true }).map((name) => `docs/${name}`)].filter(
    (path) => path.endsWith('.md') && existsSync(path),
  );

const pages = process.argv.length > 2 ? process.argv.slice(2) : allPages();
const modules = new Map(
  pages
    .map((page) => [resolve(`${page}.mts`), withoutRepeatedImports(codeOf(page))])
    .filter(([, code]) => code.trim() !== ''),
);
const faults = faultsOf(modules);
for (const { file, start, messageText } of faults) {
  const page = relative('.', file.fileName).replace(/\.mts$/, '');
  const { line } = file.getLineAndCharacterOfPosition(start);
  console.error(`${page}:${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`);
}
console.log(`Pages with examples: ${modules.size}. Faults: ${faults.length}.`);
if (faults.length > 0 || modules.size === 0) process.exitCode = 1;
