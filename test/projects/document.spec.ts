import { execFile } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createApiDocument } from 'nest-command-api';
import { expectValid } from '../document/support.js';
import { startProjects, useProjects } from './app.js';

const MODULES = join(__dirname, '../../node_modules');

describe("the example's document", () => {
  const tracker = useProjects('express');
  const documentAs = async (openapi) =>
    openapi === '3.1' ? (await tracker.send('GET /docs-json')).json : createApiDocument(tracker.app, { openapi });

  let folder;
  beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'client-'))));
  afterEach(() => rmSync(folder, { recursive: true }));
  const node = (...args) =>
    new Promise<string>((resolve, reject) =>
      execFile(process.execPath, args, { cwd: folder }, (error, out) =>
        error ? reject(new Error(error.message + out)) : resolve(out),
      ),
    );

  it.each(['3.1', '3.0'])('is valid as %s', async (version) => expectValid(await documentAs(version), version));

  it('is the same bytes on another boot, on the other adapter', async () => {
    const other = await startProjects('fastify');
    const { text } = await other.send('GET /docs-json').finally(other.close);
    expect(text).toBe((await tracker.send('GET /docs-json')).text);
  });

  it.each(['3.1', '3.0'])('as %s gives a generated client that compiles and drives the app', async (version) => {
    const [document, client] = [join(folder, 'openapi.json'), join(folder, 'api.ts')];
    writeFileSync(document, JSON.stringify(await documentAs(version)));
    await node(
      join(MODULES, 'swagger-typescript-api/dist/cli.mjs'),
      'generate',
      '-p',
      document,
      '-o',
      folder,
      '-n',
      'api.ts',
    );
    // The generator turns the compiler off for what it writes.
    writeFileSync(client, readFileSync(client, 'utf8').replaceAll('// @ts-nocheck', ''));

    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    copyFileSync(join(__dirname, 'drive-client.ts'), join(folder, 'drive.ts'));
    const flags = '--strict --skipLibCheck --target es2023 --module nodenext --types node --typeRoots'.split(' ');
    await node(join(MODULES, 'typescript/bin/tsc'), ...flags, join(MODULES, '@types'), 'drive.ts');

    const task = JSON.parse(await node('drive.js', tracker.url, `client${version.at(-1)}`));
    expect(task).toMatchObject({ title: 'Dig', status: 'done', version: 2 });
  });
});
