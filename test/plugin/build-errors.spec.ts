import { startApp } from '../support/app.js';
import { compile, served } from './project.js';

describe('a type that the plugin cannot express', () => {
  const CASES = [
    ['run!: () => void', /It\.run: the type \(\) => void is a function\. Change the type/],
    ['point!: [number, string]', /It\.point: .* is a tuple .* Use a list/],
    ['bytes!: Buffer', /It\.bytes: .* for a file add @FromFile/],
    ['files!: Record<string, core.Upload>', /It\.files: the type Upload is a file\. Make it a field/],
    ['later!: Promise<string>', /It\.later: the type Promise<string> has no JSON form/],
    ['mark!: symbol', /It\.mark: the type symbol has no JSON form/],
    ['byId!: Map<number, string>', /It\.byId: .* keys that are not strings\. Use string keys/],
    ['mixed!: { a: string; [key: string]: string }', /It\.mixed: .* index signature\. Keep one/],
    ['empty!: {}', /It\.empty: .* use Record<string, unknown>/],
    ['lost!: Nowhere', /It\.lost: its type does not resolve/],
    ['@v.IsOptional() links?: URL[]', /It\.links: the type URL has no JSON form/],
    ['loop!: Loop', /It\.loop: the type Loop holds itself/],
  ] as const;
  // A watching build reports them as diagnostics.
  const { errors } = compile(
    {
      'main.ts': `import type { Hidden, Deep } from './other'; type Loop = Loop[]; interface Grows<T> { next?: Grows<T[]> }
      @Api.Post('/it') export class It extends Command<RegExp> {
        ${CASES.map(([field]) => field).join('\n')}
        hidden!: Hidden; deep!: Deep; grows!: Grows<string>;
      }`,
      'other.ts': `class Secret { a!: string }\nexport type Hidden = Secret;\nexport interface Deep { run: symbol }`,
    },
    { compiler: { watch: true } },
  );

  it.each(CASES.map((it, index) => [...it, index + 3]))(
    'is a build error with file, line and cure: %s',
    (_, message, line) => {
      expect(errors.filter((it) => it.startsWith(`main.ts:${line} `))).toEqual([expect.stringMatching(message)]);
    },
  );

  it.each([
    /^main\.ts:2 .*The result of It: the type RegExp has no JSON form/,
    /^main\.ts:1 .*Grows expands without end/,
    /^other\.ts:1 .*the class Secret cannot be reached\. Export it/,
    /^other\.ts:3 .*Deep\.run/,
  ])('is reported where it is written: %s', (message) => {
    expect(errors).toContainEqual(expect.stringMatching(message));
  });

  it('fails a build that does not watch', () => {
    const source = `\n@Api.Post('/it') export class It extends Command<void> { mark!: symbol }`;
    expect(() => compile({ 'main.ts': source })).toThrow(/main\.ts:2:\d+ - It\.mark: .* Change the type/);
  });

  it('is no error where it stays off the wire, or a decorator states the type', () => {
    const source = `class Service { run!: () => void }
      @Api.Post('/it') export class It extends Command<void> {
        private a!: symbol; @Exclude() b!: symbol; @core.FromUser() c!: Service; @v.IsString() d!: URL;
      }`;
    expect(compile({ 'main.ts': source }).errors).toEqual([]);
  });

  it('stops the boot where a decorator might have stated it, and did not', async () => {
    const source = `const Column = (): PropertyDecorator => () => undefined;
      @Api.Post('/it') export class It extends Command<void> { @Column() point!: [number, string] }`;
    await expect(startApp('fastify', { providers: served({ 'main.ts': source }).providers })).rejects.toThrow(
      /It\.point: the type \[number, string\] is a tuple.*main\.ts:2/,
    );
  });
});

it.each([{ field: 'decorated' }, { fields: 'decorate' }, { comments: 'no' }])('refuses the options %j', (plugin) => {
  expect(() => compile({ 'main.ts': '' }, { plugin })).toThrow(/nest-command-api\/plugin: .*option/);
});
