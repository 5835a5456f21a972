import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import fc from 'fast-check';
import ts from 'typescript';
import { generate } from '../../libs/cli/src/commands/generate.js';
import { dispatch } from '../../libs/cli/src/dispatch.js';
import { documentOf, json, ref, responses, useFiles } from './files.js';

// Inside the project, where the compiler finds Nest.
const write = useFiles(resolve('build'));

const LIBRARY = resolve('test/contract/library.yaml');

const run = (...args) => dispatch([generate], ['generate', ...args]);

async function generated(document, ...args) {
  const path = write({ 'api.json': typeof document === 'string' ? {} : document });
  const out = join(dirname(path), 'api');
  await run(typeof document === 'string' ? document : path, '--out', out, ...args);
  return out;
}

const filesIn = (out) =>
  (readdirSync(out, { recursive: true }) as string[]).filter((name) => name.endsWith('.ts')).sort();

const textsIn = (out) => Object.fromEntries(filesIn(out).map((name) => [name, readFileSync(join(out, name), 'utf8')]));

function compilerErrorsIn(folders) {
  const { options } = ts.parseJsonConfigFileContent(
    JSON.parse(readFileSync('tsconfig.json', 'utf8')),
    ts.sys,
    resolve(),
  );
  const files = folders.flatMap((out) => filesIn(out).map((name) => join(out, name)));
  const program = ts.createProgram(files, { ...options, noUnusedLocals: true, noUnusedParameters: true });
  return files
    .map((file) => program.getSourceFile(file))
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
    .map(({ file, start, messageText }) => {
      return `${ts.flattenDiagnosticMessageText(messageText, ' ')} at: ${file.text.slice(start, start + 60)}`;
    });
}

const AWKWARD = [
  ...[
    'class',
    'constructor',
    '__proto__',
    'Object',
    'Command',
    'Promise',
    'Upload',
    'string',
    '2fa',
    'a b',
    'A-B',
    'aB',
  ],
  ...[
    '*/ process.exit(1) /*',
    "'; throw 1; '",
    '`${x}`',
    '\\',
    'line\nbreak\u2028',
    '名前',
    '🙂',
    '../up',
    '@ts-expect-error',
  ],
];

const awkwardDocument = (texts) =>
  documentOf(
    Object.fromEntries(
      texts.map((text, index) => {
        const schema = { $ref: `#/components/schemas/${encodeURIComponent(text.replaceAll('/', '~1'))}` };
        const parameters = [{ name: text, in: 'query', description: text, schema: { enum: [text], default: text } }];
        const own = { 200: { description: text, ...json(schema) } };
        const post = { operationId: text, summary: text, parameters, requestBody: json(schema), responses: own };
        return [`/p${index}`, { post }];
      }),
    ),
    {
      components: {
        schemas: Object.fromEntries(
          texts.map((text) => [text, { description: text, properties: Object.fromEntries([[text, { const: text }]]) }]),
        ),
      },
    },
  );

/** Schemas of every kind, that refer to each other in any way. */
const { schema: anySchema } = fc.letrec((tie) => {
  const [one, some] = [tie('schema'), fc.array(tie('schema'), { minLength: 1, maxLength: 3 })];
  const properties = fc.dictionary(fc.constantFrom('a', 'b', 'kind'), one, { noNullPrototype: true });
  return {
    schema: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...['A', 'B', 'C'].map(ref), {}, { type: 'string', readOnly: true }, { enum: [-1, 'x', null] }),
      fc.record(
        { type: fc.constantFrom('array', ['array', 'null']), items: one, prefixItems: some },
        { requiredKeys: ['type'] },
      ),
      fc.record({ properties, additionalProperties: one, required: fc.constant(['a']) }, { requiredKeys: [] }),
      fc.record(
        { allOf: some, oneOf: some, anyOf: some, properties, discriminator: fc.constant({ propertyName: 'kind' }) },
        { requiredKeys: [] },
      ),
    ),
  };
});

describe('command-api generate', () => {
  it('writes code that compiles under strict, for any names and any schemas', async () => {
    const library = await generated(LIBRARY, '--handlers');
    writeFileSync(
      join(library, 'usage.ts'),
      `import type { AddBook, Book, BookInput, ListBooks, UploadCover } from './index.js';
      declare const [add, list, cover]: [AddBook, ListBooks, UploadCover];
      export const known: [string, number, string[] | undefined, number] = [add.title, list.limit, list.tags, cover.image.size];
      // @ts-expect-error A request has no readOnly property.
      export const id = ({} as BookInput).id;
      // @ts-expect-error A result has no writeOnly property.
      export const price = ({} as Book).purchasePrice;
      // @ts-expect-error An enum has only its values.
      export const format: Book['format'] = 'scroll';`,
    );
    const folders = [library, await generated(awkwardDocument(AWKWARD), '--handlers'), await generated(documentOf({}))];
    for (const [A, B, C] of fc.sample(fc.tuple(anySchema, anySchema, anySchema), { seed: 6, numRuns: 150 })) {
      const post = { requestBody: json(ref('A')), responses: { 200: { description: 'OK', ...json(B) } } };
      folders.push(await generated(documentOf({ '/a': { post } }, { components: { schemas: { A, B, C } } })));
    }
    expect(compilerErrorsIn(folders)).toEqual([]);
  }, 120_000);

  it("keeps a document's text as text", async () => {
    const { 'operations.ts': code } = textsIn(await generated(awkwardDocument(AWKWARD)));
    const { statements } = ts.createSourceFile('operations.ts', code, ts.ScriptTarget.Latest);
    const classes = statements.filter(ts.isClassDeclaration);
    expect(classes.map((it: any) => it.modifiers[0].expression.arguments[0].text)).toEqual(AWKWARD);
    const others = statements.filter((it) => !ts.isImportDeclaration(it) && !ts.isTypeAliasDeclaration(it));
    expect(others).toHaveLength(classes.length);
  });

  it('writes a class that reads as if written by hand', async () => {
    expect(textsIn(await generated(LIBRARY))['operations.ts']).toContain(`/**
 * Find a book
 *
 * GET /books/{id}
 */
@Implements('getBook')
export class GetBook extends Query<GetBookResult> {
  id!: number;
}

export type GetBookResult = Book | undefined;
`);
  });

  it('writes the same on every run, and touches no file that is up to date', async () => {
    const [first, second] = [await generated(LIBRARY, '--handlers'), await generated(LIBRARY, '--handlers')];
    expect(textsIn(second)).toEqual(textsIn(first));
    const { ino } = statSync(join(first, 'types.ts'));
    expect(await run(LIBRARY, '--out', first, '--handlers')).not.toContain('Wrote');
    expect(statSync(join(first, 'types.ts')).ino).toBe(ino);
  });

  it('writes handlers only on request, and never overwrites one', async () => {
    const out = await generated(documentOf({ '/a': { get: { responses } } }));
    expect(filesIn(out)).toEqual(['index.ts', 'operations.ts', 'types.ts']);
    await run(join(out, '../api.json'), '--out', out, '--handlers');
    writeFileSync(join(out, 'handlers/get-a.handler.ts'), 'my work');
    await run(write({ 'next.json': documentOf({ '/a': { get: { responses }, put: { responses } } }) }), '--out', out);
    expect(textsIn(out)).toMatchObject({
      'handlers/get-a.handler.ts': 'my work',
      'handlers/put-a.handler.ts': expect.stringContaining('@CommandHandler(PutA)'),
      'handlers.ts': expect.stringContaining('(GetAHandler, PutAHandler)'),
    });
  });

  it('refuses to replace a file that it did not write, and then writes nothing', async () => {
    const out = dirname(write({ 'index.ts': 'my work' }));
    await expect(run(LIBRARY, '--out', out)).rejects.toThrow(/index\.ts was not generated/);
    expect(textsIn(out)).toEqual({ 'index.ts': 'my work' });
  });

  it('imports without ".js" in a CommonJS project, whose Jest would not find it', async () => {
    const out = join(dirname(write({ 'package.json': { name: 'app' } })), 'src/api');
    await run(LIBRARY, '--out', out);
    expect(textsIn(out)['index.ts']).toContain("from './operations';");
  });

  it('names the cause of a failure, with an exit code', async () => {
    await expect(run(LIBRARY)).rejects.toMatchObject({ exitCode: 2, message: expect.stringContaining('--out') });
    await expect(run('gone.yaml', '--out', 'x')).rejects.toMatchObject({
      exitCode: 1,
      message: 'gone.yaml does not exist.',
    });
  });
});
