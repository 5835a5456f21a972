// Installs the packed package into apps that `nest new` makes outside the checkout, and builds them with the plugin.
// Usage: node tools/check-plugin/main.mjs [11] [12] [--archive FILE.tgz] [--keep FOLDER] [--only PATTERN]
import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { checkReplies, checkSwaggerUi, CHROMIUM } from './checks.mjs';
import { NEST, NestApp, PLUGIN, run } from './nest-app.mjs';

const SWC_JEST = {
  jsc: {
    target: 'es2023',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true },
  },
};

const AGE_COMMENT = /\/\*\*.*\*\//;

/** The comment is in another file than the command whose notes hold it. */
const describesAge = (app, text) =>
  app.serve((_, { components }) => assert.equal(components.schemas.Guest.properties.age.description, text));

async function withBadType(app, check) {
  app.edit('src/guest.ts', 'age!: number', 'age!: symbol');
  await check();
  app.edit('src/guest.ts', 'age!: symbol', 'age!: number');
}

const failsToBuild = (app, command) =>
  withBadType(app, () =>
    assert.throws(
      () => app.run(command),
      ({ stdout, stderr }) => /src\/guest\.ts:4:3 - Guest\.age: .* Change the type/.test(stdout + stderr),
    ),
  );

function runJest(app, compiler) {
  app.editJson(
    'test/jest-e2e.json',
    ({ transform }) => (transform[Object.keys(transform)[0]] = [PLUGIN, { compiler }]),
  );
  app.run('npm run test:e2e -- --runInBand');
}

const stepsFor = (app) => ({
  async 'nest build'() {
    app.run('npm run build');
    await app.serve(async (url, document) => {
      await checkReplies(url, document);
      if (CHROMIUM) await checkSwaggerUi(url);
      else console.log('skipped Swagger UI (needs CHROMIUM)');
    });
  },
  async 'an incremental build'() {
    app.editJson('nest-cli.json', ({ compilerOptions }) => (compilerOptions.deleteOutDir = false));
    app.edit('src/guest.ts', AGE_COMMENT, '/** Last birthday. */');
    app.run('npm run build');
    app.editJson('nest-cli.json', ({ compilerOptions }) => (compilerOptions.deleteOutDir = true));
    await describesAge(app, 'Last birthday.');
  },
  'a build error': () => failsToBuild(app, 'npm run build'),
  'nest build --watch': () =>
    app.during([NEST, 'build', '--watch'], async (readUntil) => {
      const built = () => readUntil(/Found \d+ error/);
      assert.match(await built(), /Found 0 errors/);
      await withBadType(app, async () => {
        assert.match(await built(), /Guest\.age: .* Change the type/);
        app.edit('src/guest.ts', AGE_COMMENT, '/** On arrival. */');
      });
      assert.match(await built(), /Found 0 errors/);
      await describesAge(app, 'On arrival.');
    }),
  ...(app.major === '11' && {
    'Jest with ts-jest': () => runJest(app, 'ts-jest'),
    'Jest with @swc/jest': () => runJest(app, ['@swc/jest', SWC_JEST]),
    async 'nest build --webpack'() {
      app.run('npm run build -- --webpack');
      await app.serve(checkReplies);
    },
  }),
  ...(app.major === '12' && {
    Vitest() {
      const added = `import { vitePlugin } from '${PLUGIN}';\nexport default defineConfig({\n  plugins: [vitePlugin()],`;
      app.edit('vitest.config.e2e.ts', /export default defineConfig\(\{(?=\s+resolve)/, added);
      app.run('npm run test:e2e');
    },
  }),
  async 'nest build with SWC'() {
    const command = 'npm run build -- --builder swc --type-check';
    await failsToBuild(app, command);
    const file = app.major === '11' ? './metadata' : './metadata.js';
    const imports = `import { SwaggerModule } from '@nestjs/swagger'; import metadata from '${file}';`;
    const loads = ['CommandApiModule', 'SwaggerModule'].map((name) => `await ${name}.loadPluginMetadata(metadata);`);
    app.edit('src/main.ts', 'import { setupApiDocs', `${imports} import { CommandApiModule, setupApiDocs`);
    app.edit('src/main.ts', 'const app', `${loads.join(' ')} const app`);
    app.write('src/metadata.ts', 'export default async () => ({});');
    app.run(command);
    await app.serve(checkReplies);
  },
});

async function report(name, step) {
  const start = performance.now();
  const result = await step();
  console.log(`ok      ${name} (${Math.round((performance.now() - start) / 1000)} s)`);
  return result;
}

const options = { archive: { type: 'string' }, keep: { type: 'string' }, only: { type: 'string', default: '' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const folder = values.keep ? resolve(values.keep) : mkdtempSync(join(tmpdir(), 'plugin-apps-'));
try {
  mkdirSync(folder, { recursive: true });
  const apps = (positionals.length > 0 ? positionals : ['11', '12']).map((major) => new NestApp(major, folder));
  const pack = () => join(folder, run(`npm pack --silent --pack-destination "${folder}"`).trim().split('\n').at(-1));
  const archive = values.archive ? resolve(values.archive) : await report('pack', pack);
  for (const app of apps) {
    await report(`Nest ${app.major}: install`, () => app.install(archive));
    const steps = Object.entries(stepsFor(app)).filter(([name]) => new RegExp(values.only).test(name));
    for (const [name, step] of steps) await report(`Nest ${app.major}: ${name}`, step);
  }
} catch (error) {
  console.error(error.stdout ?? '', error.stack);
  process.exitCode = 1;
} finally {
  if (!values.keep) rmSync(folder, { recursive: true });
}
