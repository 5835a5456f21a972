import assert from 'node:assert/strict';
import { execSync, spawn } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

export const PLUGIN = 'nest-command-api/plugin';
export const NEST = 'node_modules/@nestjs/cli/bin/nest.js';

const SETUPS = {
  11: { flags: '', tools: '@swc/cli@0.7 @swc/jest' },
  12: { flags: '--type esm --no-observe --skip-skills', tools: '@swc/cli' },
};
/** What `nest new` adds for linting, coverage and deployment. It would only slow the install. */
const UNUSED = /lint|prettier|globals|coverage|supertest|mau/;

export const run = (command, cwd) => execSync(command, { cwd, encoding: 'utf8', stdio: 'pipe', timeout: 300_000 });

/** An app as `nest new` makes it, with the sources of test/plugin/app. */
export class NestApp {
  constructor(major, parent) {
    assert(SETUPS[major], 'The major version of Nest must be 11 or 12.');
    Object.assign(this, { major, parent, folder: join(parent, `nest${major}`) });
  }

  install(archive) {
    const { major, folder } = this;
    const { flags, tools } = SETUPS[major];
    if (!existsSync(folder)) {
      run(
        `npx --yes @nestjs/cli@${major} new nest${major} --strict --skip-git --skip-install -p npm ${flags}`,
        this.parent,
      );
    }
    this.remove('src', 'dist', 'test/app.e2e-spec.ts', 'package-lock.json', 'node_modules/nest-command-api');
    cpSync('test/plugin/app', folder, { recursive: true });
    this.editJson('nest-cli.json', ({ compilerOptions }) => (compilerOptions.plugins = ['@nestjs/swagger', PLUGIN]));
    this.editJson('package.json', ({ devDependencies }) => {
      for (const name of Object.keys(devDependencies)) if (UNUSED.test(name)) delete devDependencies[name];
    });
    const peers = ['cqrs', 'passport', 'swagger'].map((name) => `@nestjs/${name}@${major}`).join(' ');
    this.run(`npm install --no-audit --no-fund --prefer-offline "${archive}" ${peers} @swc/core ${tools}`);
    if (major === '11') this.dropImportEndings();
  }

  /** As a CommonJS app is written. */
  dropImportEndings() {
    const files = ['src', 'test'].flatMap((dir) => readdirSync(join(this.folder, dir)).map((name) => join(dir, name)));
    for (const file of files) this.edit(file, /\.js';/g, "';");
  }

  run(command) {
    return run(command, this.folder);
  }

  remove(...names) {
    for (const name of names) rmSync(join(this.folder, name), { recursive: true, force: true });
  }

  write(name, text) {
    writeFileSync(join(this.folder, name), text);
  }

  edit(name, from, to) {
    this.write(name, readFileSync(join(this.folder, name), 'utf8').replace(from, to));
  }

  editJson(name, change) {
    const json = JSON.parse(readFileSync(join(this.folder, name), 'utf8'));
    change(json);
    this.write(name, JSON.stringify(json, null, 2));
  }

  /** Runs a script while `use` does. That gets a function that reads its output up to a line. */
  async during(words, use) {
    const options = { cwd: this.folder, stdio: ['ignore', 'pipe', 'inherit'], timeout: 120_000 };
    const child = spawn(process.execPath, words, options);
    const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
    const readUntil = async (pattern) => {
      let text = '';
      for (let step = await lines.next(); !step.done; step = await lines.next()) {
        text += `${step.value}\n`;
        if (pattern.test(step.value)) return text.trim();
      }
      assert.fail(`${words.join(' ')} ended before it printed ${pattern}:\n${text}`);
    };
    try {
      await use(readUntil);
    } finally {
      child.kill();
    }
  }

  /** Starts what was built, and gives `check` its address and its document. */
  serve(check) {
    return this.during(['dist/main.js'], async (readUntil) => {
      const url = await readUntil(/^http:/);
      await check(url, await (await fetch(`${url}/docs-json`)).json());
    });
  }
}
