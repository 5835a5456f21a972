// Follows the README's first screen in an app made by `nest new`, from `npm pack` and from a git URL.
// Usage: node tools/check-install.mjs 11|12 [pack] [git]. The git URL gives the last commit.
import assert from 'node:assert/strict';
import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';

const [major, ...wanted] = process.argv.slice(2);
assert(['11', '12'].includes(major), 'Give the major version of Nest: 11 or 12.');

const folder = mkdtempSync(join(tmpdir(), 'install-'));
const app = join(folder, 'app');
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const [install, moduleSource, mainLines] = [...readFileSync('README.md', 'utf8').matchAll(/```.+\n([^]*?)```/g)].map(
  ([, code]) => code,
);

function run(command, cwd = app, env = {}) {
  try {
    return execSync(command, { cwd, encoding: 'utf8', stdio: 'pipe', env: { ...process.env, ...env } });
  } catch ({ stdout, stderr }) {
    assert.fail(`${command} failed:\n${stdout}${stderr}`);
  }
}

function edit(name, importLine, pattern, replacement) {
  const text = readFileSync(join(app, name), 'utf8');
  assert.match(text, pattern);
  writeFileSync(join(app, name), `${importLine}\n${text.replace(pattern, replacement)}`);
}

const SOURCES = {
  pack: () => join(folder, run(`npm pack --silent --pack-destination "${folder}"`, '.').trim().split('\n').at(-1)),
  git: () => `git+${pathToFileURL('.').href}#${run('git rev-parse HEAD', '.').trim()}`,
};

function scaffold() {
  // Nest 12 would otherwise set up an agent that reports to a service.
  const flags = major === '12' ? '--no-observe --skip-skills' : '';
  run(`npx --yes @nestjs/cli@${major} new app --skip-git --skip-install --package-manager npm ${flags}`, folder);
  const [importLine, call] = mainLines.split('\n\n');
  writeFileSync(join(app, 'src/projects.module.ts'), moduleSource);
  const importModule = `import { ProjectsModule } from './projects.module${major === '12' ? '.js' : ''}';`;
  edit('src/app.module.ts', importModule, /imports: \[/, '$&ProjectsModule');
  edit('src/main.ts', importLine, /await app\.listen\((.*)\)/, `${call}await app.listen($1, '127.0.0.1')`);
}

/** With no optional peer installed, each subpath must load, or name the command that installs what it lacks. */
function checkSubpaths() {
  const names = Object.keys(manifest.exports).filter((path) => !path.endsWith('.json'));
  const load = major === '12' ? 'await import' : 'require';
  const script = `for (const name of ${JSON.stringify(names)}) {
    try { ${load}('${manifest.name}' + name.slice(1)); } catch (error) { if (!/npm install/.test(error.message)) throw error; }
  }`;
  const file = major === '12' ? 'subpaths.mjs' : 'subpaths.cjs';
  writeFileSync(join(app, file), script);
  run(`node ${major === '11' ? '--no-experimental-require-module' : ''} ${file}`);
  assert.match(run('npx --no command-api -- --help'), /routes/);
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function checkServer() {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const server = spawn(process.execPath, ['dist/main.js'], {
    cwd: app,
    env: { ...process.env, PORT: port },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const post = (name) =>
    fetch(`${url}/teams/7/projects`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ name }),
    });
  try {
    for (let tries = 0; !(await fetch(url).catch(() => false)); tries++) {
      assert(tries < 300 && server.exitCode === null, 'The app did not start.');
      await setTimeout(200);
    }
    assert.equal(await (await fetch(url)).text(), 'Hello World!');
    const created = await post('Apollo');
    assert.deepEqual([created.status, await created.json()], [201, { slug: '7-apollo' }]);
    assert.equal((await (await post('x')).json()).violations[0].propertyPath, 'name');
    assert.match(await (await fetch(`${url}/docs`)).text(), /swagger-ui/);
    const { paths } = await (await fetch(`${url}/docs-json`)).json();
    assert.equal(paths['/teams/{teamId}/projects'].post.summary, 'Create a project');
  } finally {
    server.kill();
  }
}

try {
  scaffold();
  for (const source of wanted.length > 0 ? wanted : Object.keys(SOURCES)) {
    run(install.replaceAll('@12', `@${major}`), app, { SOURCE: SOURCES[source](), npm_config_audit: 'false' });
    run('npm run build && npm test && npm run test:e2e');
    checkSubpaths();
    await checkServer();
    console.log(`ok: Nest ${major}, from ${source}`);
    run(`npm uninstall --no-audit ${manifest.name}`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
