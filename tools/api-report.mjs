// Holds each subpath to its report in api/, and each export to a doc comment. With --update, it writes the reports.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const REPORTS = resolve('api');
const WORK = resolve('build/api');
const TYPES = join(WORK, 'types');
const FRESH = join(WORK, 'reports');

const { name: packageName, exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const subpaths = Object.entries(exports).flatMap(([subpath, target]) => {
  const lib = /^\.\/dist\/\w+\/(\w+)\/src\/index\.js$/.exec(target.require ?? target)?.[1];
  if (!lib && !subpath.endsWith('.json')) throw new Error(`The subpath ${subpath} is no index of a lib.`);
  return lib ? [{ lib, subpath, specifier: packageName + subpath.slice(1), entry: `./${lib}/src/index.d.ts` }] : [];
});

/** One subpath sees another as an installed package, so that its report names the other's types and has no copy. */
function emitTypes() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const flags = ['-p', 'tsconfig.build.json', '--declaration', '--emitDeclarationOnly', '--outDir', TYPES];
  execFileSync(process.execPath, [tsc, ...flags], { stdio: 'inherit' });
  for (const file of readdirSync(TYPES, { recursive: true }).filter((name) => name.endsWith('.d.ts'))) {
    const text = readFileSync(join(TYPES, file), 'utf8').replace(
      /(?:\.\.\/)+(\w+)\/src\/index\.js/g,
      (path, lib) => subpaths.find((it) => it.lib === lib)?.specifier ?? path,
    );
    writeFileSync(join(TYPES, file), text);
  }
  const installed = join(WORK, 'node_modules', packageName);
  const entries = Object.fromEntries(subpaths.map(({ subpath, entry }) => [subpath, entry]));
  cpSync(TYPES, installed, { recursive: true });
  writeFileSync(
    join(installed, 'package.json'),
    JSON.stringify({ name: packageName, type: 'module', exports: entries }),
  );
  writeFileSync(join(WORK, 'package.json'), JSON.stringify({ name: packageName, type: 'module' }));
}

const configOf = ({ lib, entry }) =>
  ExtractorConfig.prepare({
    packageJsonFullPath: join(WORK, 'package.json'),
    configObject: {
      projectFolder: WORK,
      mainEntryPointFilePath: join(TYPES, entry),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { target: 'es2023', module: 'nodenext', strict: true, skipLibCheck: true, types: ['node'] },
          files: subpaths.map((it) => join(TYPES, it.entry)),
        },
      },
      // A type that an export mentions is part of the promise, though it has no name that a user can import.
      apiReport: {
        enabled: true,
        reportFileName: lib,
        reportFolder: FRESH,
        reportTempFolder: join(WORK, 'temp'),
        includeForgottenExports: true,
      },
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
    },
  });

function extractReports() {
  mkdirSync(FRESH);
  const configs = subpaths.map(configOf);
  const compilerState = CompilerState.create(configs[0]);
  const messageCallback = (message) => void (message.handled = message.logLevel !== 'error');
  for (const config of configs) {
    if (!Extractor.invoke(config, { localBuild: true, compilerState, messageCallback }).succeeded) process.exit(1);
  }
}

const reportsIn = (folder) => (existsSync(folder) ? readdirSync(folder) : []);
const read = (folder, name) => (existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : '');

function* faults() {
  for (const name of new Set([...reportsIn(FRESH), ...reportsIn(REPORTS)])) {
    const report = read(FRESH, name);
    if (report !== read(REPORTS, name).replaceAll('\r\n', '\n')) {
      yield `api/${name} differs from build/api/reports/${name}. If the change is meant, run: npm run api:update`;
    }
    for (const [, declaration] of report.matchAll(/^\/\/ @public.*\(undocumented\)\n(export .*)/gm)) {
      yield `api/${name}: no doc comment on "${declaration}"`;
    }
  }
}

rmSync(WORK, { recursive: true, force: true });
emitTypes();
extractReports();
if (process.argv.includes('--update')) {
  rmSync(REPORTS, { recursive: true, force: true });
  cpSync(FRESH, REPORTS, { recursive: true });
}
const found = [...faults()];
for (const fault of found) console.error(fault);
console.log(`Subpaths: ${subpaths.length}. Faults: ${found.length}.`);
if (found.length > 0) process.exitCode = 1;
