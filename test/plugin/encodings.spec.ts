import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { vitePlugin } from 'nest-command-api/plugin';

const SOURCE = `import { Api } from 'nest-command-api';
// Café
@Api.Post('/rooms')
export class AddRoom {
  floor!: number;
}
`;

const ENCODED = {
  'UTF-8': Buffer.from(SOURCE),
  'Latin-1': Buffer.from(SOURCE, 'latin1'),
  'UTF-16LE': Buffer.from(`\ufeff${SOURCE}`, 'utf16le'),
  'UTF-16BE': Buffer.from(`\ufeff${SOURCE}`, 'utf16le').swap16(),
  unmarked: Buffer.from(SOURCE, 'utf16le'),
};

describe("Vitest's hook", () => {
  const [checkout, root] = [join(__dirname, '../..'), mkdtempSync(join(tmpdir(), 'command-api-'))];
  const plugin = vitePlugin();
  const pathOf = (name) => join(root, `${name}.ts`);
  const transform = (name) => plugin.transform(readFileSync(pathOf(name), 'utf8'), pathOf(name));

  beforeAll(() => {
    symlinkSync(join(checkout, 'node_modules'), join(root, 'node_modules'), 'junction');
    writeFileSync(
      join(root, 'tsconfig.json'),
      JSON.stringify({ extends: join(checkout, 'tsconfig.json'), include: ['*.ts'] }),
    );
    for (const [name, bytes] of Object.entries(ENCODED)) writeFileSync(pathOf(name), bytes);
    plugin.configResolved({ root });
  });
  afterAll(() => rmSync(root, { recursive: true }));

  it.each(['UTF-8', 'Latin-1', 'UTF-16LE', 'UTF-16BE'])('adds the notes to a file in %s', (name) => {
    expect(transform(name).code).toMatch(/defineMetadata\(.*floor.*AddRoom\)/);
  });

  it('refuses a command in a file that the compiler cannot read either', () => {
    expect(() => transform('unmarked')).toThrow(/unmarked\.ts, which is not UTF-8\. Save it as UTF-8/);
  });
});
