// Builds the package twice: ES modules for Nest 12, and CommonJS for Nest 11, whose Jest cannot load an ES module.
import { execFile } from 'node:child_process';
import { chmodSync, cpSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const compile = (...flags) => promisify(execFile)(process.execPath, [tsc, '-p', 'tsconfig.build.json', ...flags]);

rmSync('dist', { recursive: true, force: true });
try {
  await Promise.all([
    compile('--outDir', 'dist/esm', '--declaration'),
    compile('--outDir', 'dist/cjs', '--module', 'commonjs', '--moduleResolution', 'bundler'),
  ]);
} catch (error) {
  console.error(error.stdout || error.message);
  process.exit(1);
}
const isTypes = (path) => path.endsWith('.d.ts') || statSync(path).isDirectory();
cpSync('dist/esm', 'dist/cjs', { recursive: true, filter: isTypes });
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
chmodSync('dist/esm/cli/src/main.js', 0o755);
