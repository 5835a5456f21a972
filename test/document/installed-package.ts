import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { transformSync } from '@swc/core';

const ROOT = join(__dirname, '../..');

function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

function compile(source, type) {
  const jsc = {
    target: 'es2023',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true },
  } as const;
  return transformSync(readFileSync(source, 'utf8'), { jsc, module: { type }, swcrc: false }).code;
}

/**
 * A folder outside the checkout with this package installed in both formats. SWC stands in for the real build, which
 * takes much longer. TEST_NODE_MODULES names a node_modules with another version of Nest.
 */
export function installPackage() {
  const base = mkdtempSync(join(tmpdir(), 'command-api-'));
  const folder = join(base, 'nest/project');
  const installed = join(folder, 'node_modules/nest-command-api');
  mkdirSync(installed, { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(base, 'node_modules'), 'junction');
  if (process.env.TEST_NODE_MODULES)
    symlinkSync(process.env.TEST_NODE_MODULES, join(base, 'nest/node_modules'), 'junction');

  cpSync(join(ROOT, 'package.json'), join(installed, 'package.json'));
  write(join(installed, 'dist/cjs/package.json'), '{ "type": "commonjs" }');
  for (const file of readdirSync(join(ROOT, 'libs'), { recursive: true, encoding: 'utf8' })) {
    if (!/(?<!\.d|\.spec)\.ts$/.test(file)) continue;
    for (const [format, type] of Object.entries({ esm: 'es6', cjs: 'commonjs' })) {
      write(join(installed, 'dist', format, file.replace(/ts$/, 'js')), compile(join(ROOT, 'libs', file), type));
    }
  }
  const { bin, dependencies } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  const binary = join(installed, bin['command-api']);
  // The other node_modules may have other versions of these.
  for (const name of Object.keys(dependencies)) {
    const link = join(installed, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules', name), link, 'junction');
  }

  return {
    folder,
    binary,
    write: (path, content) => write(join(folder, path), content),
    read: (path) => readFileSync(join(folder, path), 'utf8'),
    /** Builds a source file into the folder. An ending of .cjs makes it CommonJS. */
    build: (source, path) => write(join(folder, path), compile(source, path.endsWith('.cjs') ? 'commonjs' : 'es6')),
    run: (line, { input = '' as string | Buffer, env = {} } = {}) =>
      new Promise<any>((resolve) => {
        const args = [binary, ...line.split(' ').filter(Boolean)];
        const child = execFile(
          process.execPath,
          args,
          { cwd: folder, env: { ...process.env, ...env } },
          (_, out, err) => resolve({ code: child.exitCode, out, err }),
        );
        child.stdin!.on('error', () => undefined).end(input);
      }),
    remove: () => rmSync(base, { recursive: true, force: true }),
  };
}
