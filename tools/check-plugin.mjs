// Installs the packed package into an app outside the checkout, and builds test/plugin/app in each documented way.
// Usage: node tools/check-plugin.mjs 11|12 [FOLDER to keep]. With CHROMIUM set, it also opens Swagger UI.
import assert from 'node:assert/strict';
import { execSync, spawn } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';

const PLUGIN = 'nest-command-api/plugin';
const SETUPS = {
  11: { type: 'commonjs', tools: 'typescript@5 jest@30 ts-jest@29 @swc/jest @swc/cli@0.7' },
  12: { type: 'module', tools: 'typescript@6 vitest@4 unplugin-swc @swc/cli' },
};
const [major, kept] = process.argv.slice(2);
assert(SETUPS[major], 'Give the major version of Nest: 11 or 12.');
const folder = kept ? resolve(kept) : mkdtempSync(join(tmpdir(), 'plugin-app-'));

const run = (command, cwd = folder) => execSync(command, { cwd, encoding: 'utf8', stdio: 'pipe' });
const write = (name, content) => writeFileSync(join(folder, name), content.trim ? content : JSON.stringify(content));
const edit = (name, from, to) => write(name, readFileSync(join(folder, name), 'utf8').replace(from, to));

function install() {
  for (const stale of ['src', 'dist', 'package-lock.json', 'node_modules/nest-command-api'])
    rmSync(join(folder, stale), { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  cpSync('test/plugin/app', folder, { recursive: true });
  const archive = run(`npm pack --silent --pack-destination "${folder}"`, '.').trim().split('\n').at(-1);
  write('package.json', { private: true, type: SETUPS[major].type });
  const nest = ['cli', 'common', 'core', 'cqrs', 'passport', 'platform-express', 'swagger'].map(
    (name) => `@nestjs/${name}@${major}`,
  );
  run(
    `npm install --no-audit --no-fund ./${archive} ${nest.join(' ')} @swc/core @types/node@20 ${SETUPS[major].tools}`,
  );
  const flags = [
    'strict',
    'experimentalDecorators',
    'emitDecoratorMetadata',
    'isolatedModules',
    'skipLibCheck',
    'incremental',
    'declaration',
    'removeComments',
  ];
  const paths = { rootDir: 'src', outDir: 'dist', tsBuildInfoFile: 'dist/.tsbuildinfo', types: ['node'] };
  const compilerOptions = {
    module: 'nodenext',
    target: 'es2023',
    ...paths,
    ...Object.fromEntries(flags.map((flag) => [flag, true])),
  };
  write('tsconfig.json', { compilerOptions, include: ['src'] });
  write('nest-cli.json', { sourceRoot: 'src', compilerOptions: { plugins: ['@nestjs/swagger', PLUGIN] } });
}

async function withBuiltApp(check) {
  const app = spawn(process.execPath, ['dist/main.js'], { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const { value: url } = await createInterface(app.stdout)[Symbol.asyncIterator]().next();
    assert.match(String(url), /^http:/, 'The built app did not start.');
    await check(url, await (await fetch(`${url}/docs-json`)).json());
  } finally {
    app.kill();
  }
}

async function checkBookings(url, { paths, components }) {
  const book = async (body) => {
    const headers = { 'content-type': 'application/json' };
    return (await fetch(`${url}/hotels/7/bookings`, { method: 'POST', headers, body })).json();
  };
  const { violations } = await book('{"guests":[{"age":"x"}],"board":"none"}');
  assert.deepEqual(violations.map(({ propertyPath }) => propertyPath).sort(), [
    'board',
    'guests[0].age',
    'guests[0].name',
  ]);
  const guests = [{ name: 'Ann', age: 3 }];
  assert.deepEqual(await book(JSON.stringify({ guests, board: 'half' })), { id: 7, guests });
  assert.equal(paths['/hotels/{hotelId}/bookings'].post.summary, 'Book a room.');
  assert.deepEqual(components.schemas.ReviewDto.required, ['stars'], 'The swagger plugin did not run.');
}

async function checkSwaggerUi(url) {
  const { chromium } = await import('playwright-core');
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
  try {
    const page = await browser.newPage();
    await page.goto(`${url}/docs`);
    await page.getByText('Book a room.').first().click();
    await page.getByRole('tab', { name: 'Schema' }).first().click();
    await page.locator('.opblock').getByRole('button', { name: 'Expand all' }).first().click();
    await page.getByText('Who will stay.').first().waitFor();
  } finally {
    await browser.close();
  }
}

function checkBuildError(command) {
  edit('src/guest.ts', 'age!: number', 'age!: symbol');
  assert.throws(
    () => run(command),
    ({ stdout, stderr }) => /src\/guest\.ts:4:3 - Guest\.age: .* Change the type/.test(stdout + stderr),
  );
  edit('src/guest.ts', 'age!: symbol', 'age!: number');
}

function runJest(compiler) {
  const transform = { '\\.ts$': [PLUGIN, { compiler }] };
  write('jest.config.json', { transform, moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1'] } });
  run('npx jest -i');
}

const STEPS = {
  install,
  async 'nest build'() {
    run('npx nest build');
    await withBuiltApp(async (url, document) => {
      await checkBookings(url, document);
      if (process.env.CHROMIUM) await checkSwaggerUi(url);
      else console.log('skipped Swagger UI (needs CHROMIUM)');
    });
  },
  async 'an incremental build follows a change in another file'() {
    edit('src/guest.ts', 'In years.', 'On arrival.');
    run('npx nest build');
    await withBuiltApp((_, { components }) =>
      assert.equal(components.schemas.Guest.properties.age.description, 'On arrival.'),
    );
  },
  'a build error': () => checkBuildError('npx nest build'),
  ...(major === '11' && {
    'Jest with ts-jest': () => runJest('ts-jest'),
    'Jest with @swc/jest': () =>
      runJest([
        '@swc/jest',
        {
          jsc: {
            target: 'es2023',
            parser: { syntax: 'typescript', decorators: true },
            transform: { legacyDecorator: true, decoratorMetadata: true },
          },
        },
      ]),
    async 'nest build --webpack'() {
      run('npx nest build --webpack');
      await withBuiltApp(checkBookings);
    },
  }),
  ...(major === '12' && {
    Vitest() {
      const imports = `import { vitePlugin } from '${PLUGIN}'; import swc from 'unplugin-swc';`;
      write(
        'vitest.config.mjs',
        `${imports} export default { plugins: [vitePlugin(), swc.vite()], test: { globals: true } };`,
      );
      run('npx vitest run');
    },
  }),
  async 'nest build with SWC'() {
    const command = 'npx nest build --builder swc --type-check';
    checkBuildError(command);
    const imports =
      "import { SwaggerModule } from '@nestjs/swagger'; import metadata from './metadata.js'; import { CommandApiModule,";
    edit('src/main.ts', 'import { setupApiDocs', `${imports} setupApiDocs`);
    edit(
      'src/main.ts',
      'const app',
      'await CommandApiModule.loadPluginMetadata(metadata); await SwaggerModule.loadPluginMetadata(metadata); const app',
    );
    write('src/metadata.ts', 'export default async () => ({});');
    rmSync(join(folder, 'dist'), { recursive: true });
    run(command);
    await withBuiltApp(checkBookings);
  },
};

try {
  for (const [name, step] of Object.entries(STEPS)) {
    await step();
    console.log(`ok      Nest ${major}: ${name}`);
  }
} catch (error) {
  console.error(error.stdout ?? '', error.stack);
  process.exitCode = 1;
} finally {
  if (!kept) rmSync(folder, { recursive: true });
}
