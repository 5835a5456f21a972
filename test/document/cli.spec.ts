import { spawn, spawnSync } from 'node:child_process';
import { createPrivateKey, createPublicKey } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { SqlIdempotencyStore, SqlSessionStore } from 'nest-command-api/sql';
import { load as parse } from 'js-yaml';
import { ALGORITHMS } from '../../libs/auth/src/keys/algorithms.js';
import { KeyRing } from '../../libs/auth/src/keys/key-ring.js';
import { Argon2Hasher } from '../../libs/auth/src/passwords/argon2-hasher.js';
import { installPackage } from './installed-package.js';

let project: ReturnType<typeof installPackage>;
const pathOf = (file) => join(project.folder, file);
const events = () => (existsSync(pathOf('events.log')) ? project.read('events.log').trim().split('\n') : []);
const variant = (VARIANT) => ({ env: { VARIANT } });

beforeAll(() => {
  project = installPackage();
  project.write('package.json', '{ "type": "module" }');
  for (const built of ['dist/main.js', 'dist/main.cjs']) project.build(join(__dirname, 'cli-app.ts'), built);
});
beforeEach(() => rmSync(pathOf('events.log'), { force: true }));
afterAll(() => project.remove());

describe('command-api', () => {
  it.each(['routes', 'openapi', 'keys', 'hash-password', 'purge'])('lists and explains %s', async (name) => {
    expect(await project.run('--help')).toMatchObject({ code: 0, out: expect.stringContaining(`  ${name} `) });
    expect(await project.run(`${name} --help`)).toMatchObject({
      code: 0,
      out: expect.stringContaining(`command-api ${name}`),
    });
  });

  it.each([
    ['', 'Usage: command-api COMMAND'],
    ['rotes', 'There is no command "rotes". Use one of routes'],
    ['routes --jsn', "Unknown option '--jsn'. See: command-api routes --help"],
    ['keys --alg none', '--alg must be one of HS256'],
    ['keys --alg HS256 --passphrase', 'Drop --passphrase'],
    ['openapi --check a.json --out a.json', 'either --check or --out'],
  ])('exits with 2 on the wrong usage "%s"', async (line, message) => {
    expect(await project.run(line)).toEqual({ code: 2, out: '', err: expect.stringContaining(message) });
  });

  it.each([
    ['src/main.ts', 'is TypeScript. Build the app'],
    ['dist/other.js', 'There is no file dist/other.js. Build the app first'],
    ['idle.js', 'created no app. Give the file that calls NestFactory.create'],
    ['quits.js', 'called process.exit(0) before app.listen'],
    ['throws.js', 'Error: no settings'],
  ])('names the cure when %s is no app', async (main, message) => {
    project.write('idle.js', '');
    project.write('quits.js', 'process.exit(0)');
    project.write('throws.js', 'throw new Error("no settings")');
    expect(await project.run(`routes ${main}`)).toEqual({ code: 1, out: '', err: expect.stringContaining(message) });
  });
});

describe('routes', () => {
  it.each([
    ['an ES module app', '', undefined],
    ['a CommonJS app', 'dist/main.cjs', 'fastify'],
  ])('lists the routes of %s without connecting, initialising or listening', async (_, main, adapter) => {
    const { code, out, err } = await project.run(`routes ${main} --json`, variant(adapter));
    expect({ code, err }).toEqual({ code: 0, err: '' });
    expect(JSON.parse(out).map(Object.values)).toEqual([
      ['DELETE', '/api/v1/notes', 'clearNotes', 'ClearNotes', 'ClearNotesHandler', 'bearer'],
      [
        'POST',
        '/api/v1/notes',
        'writeNote',
        'WriteNote',
        'WriteNoteHandler',
        'bearer, role editor or admin, scope notes:write',
      ],
      ['GET', '/api/v1/notes/{id}', 'readNote', 'ReadNote', 'ReadNoteHandler', 'public'],
    ]);
    expect(events()).toEqual([]);
  });

  it('prints a table', async () => {
    const lines = (await project.run('routes')).out.split('\n');
    expect(lines[0].split(/ +/)).toEqual(['METHOD', 'PATH', 'OPERATION', 'COMMAND', 'HANDLER', 'ACCESS']);
    expect(lines[3]).toBe('GET     /api/v1/notes/{id}  readNote    ReadNote    ReadNoteHandler    public');
  });

  it('shows a boot error with its cure', async () => {
    const { code, err } = await project.run('routes', variant('mistaken'));
    expect([code, err]).toEqual([1, expect.stringContaining('has the placeholder {noteId}, but no field takes it')]);
  });
});

describe('openapi', () => {
  let document;
  beforeAll(async () => {
    await project.run('openapi --out api/openapi.json');
    document = JSON.parse(project.read('api/openapi.json'));
  });

  it("gives the document that main.ts sets up, with the app's controllers and prefix", () => {
    expect(document.info.title).toBe('Notes');
    expect(Object.keys(document.paths).sort()).toEqual(['/api/v1/health', '/api/v1/notes', '/api/v1/notes/{id}']);
    expect(Object.keys(document.paths['/api/v1/notes'])).toEqual(['post']);
  });

  it('prints the same bytes for a CommonJS app on Fastify, and nothing that the app printed', async () => {
    const printed = await project.run('openapi dist/main.cjs', variant('fastify'));
    expect(printed).toEqual({ code: 0, out: project.read('api/openapi.json'), err: '' });
    expect(events()).toEqual([]);
  });

  it('prints one area as YAML', async () => {
    const { out } = await project.run('openapi --area admin --format yaml');
    expect(out).toMatch(/^openapi: 3\.1\.0\n/);
    expect(parse(out).paths['/api/v1/notes'].delete.operationId).toBe('clearNotes');
  });

  it('describes the example while its database is down', async () => {
    const source = join(__dirname, '../../apps/projects/src');
    for (const file of readdirSync(source, { recursive: true, encoding: 'utf8' }).filter((it) => it.endsWith('.ts'))) {
      project.build(join(source, file), join('example', file.replace(/ts$/, 'js')));
    }
    const env = { DATABASE_URL: `postgres:///projects?host=${pathOf('no-socket')}` };
    const { out, err } = await project.run('openapi example/main.js', { env });
    expect(err).toBe('');
    expect(JSON.parse(out).paths['/projects'].post.operationId).toBe('createProject');
  });

  it('lists the areas when the one asked for is unknown', async () => {
    expect(await project.run('openapi --area staff')).toMatchObject({
      code: 2,
      err: expect.stringContaining('docs, admin'),
    });
  });

  it('describes an app that serves no docs', async () => {
    expect(JSON.parse((await project.run('openapi', variant('undocumented'))).out).paths).toEqual(document.paths);
  });

  it('asks for --connect when the document depends on an asynchronous provider', async () => {
    const refused = await project.run('openapi', variant('async-title'));
    expect(refused).toEqual({ code: 1, out: '', err: expect.stringMatching(/provider Database.*Add --connect/) });
    const { out } = await project.run('openapi --connect', variant('async-title'));
    expect(JSON.parse(out).info.title).toBe('Notes from the database');
    expect(events()).toEqual(['connected']);
  });

  it('passes a file that is current, however it is laid out and encoded', async () => {
    project.write('windows.json', Buffer.from(`\ufeff${JSON.stringify(document)}\r\n`, 'utf16le'));
    expect(await project.run('openapi --check windows.json')).toMatchObject({
      code: 0,
      out: 'windows.json is up to date.\n',
    });
  });

  it('fails with 1 on a stale file, and tells how to renew it', async () => {
    await project.run('openapi --out openapi.yaml');
    const { code, err } = await project.run('openapi --check openapi.yaml', variant('reworded'));
    expect(code).toBe(1);
    expect(err).toBe(`openapi.yaml is stale.

No change would break a client.

Other changes:
  POST /api/v1/notes: summary changed: "Write a note" to "Add a note"

Write it with: command-api openapi --out openapi.yaml
`);
  });

  it('fails with 3 on a change that would break a client', async () => {
    const { code, err } = await project.run('openapi --check api/openapi.json', variant('breaking'));
    expect(code).toBe(3);
    expect(err).toMatch(/would break a client:\n( {2}.*\n)* {2}POST \/api\/v1\/notes: body, required added: "title"/);
  });

  it.each([
    ['absent.json', undefined, 'There is no file absent.json'],
    ['cut.json', '{ "openapi": ', 'cut.json cannot be read'],
    ['other.yaml', 'name: x', 'other.yaml is no OpenAPI 3 document'],
  ])('refuses to check %s', async (file, content, message) => {
    if (content) project.write(file, content);
    expect(await project.run(`openapi --check ${file}`)).toMatchObject({
      code: 1,
      err: expect.stringContaining(message),
    });
  });
});

describe('keys', () => {
  const modeOf = (file) => statSync(pathOf(file)).mode & 0o777;

  it.each(ALGORITHMS)('makes a private key for %s that JwtAuthModule signs with', async (alg) => {
    const { code, out } = await project.run(`keys --alg ${alg} --out ${alg}`);
    const [, option, file] = /(\w+): \{ file: "(.+?)"/.exec(out)!;
    const pair = option === 'secret' ? {} : { publicKey: project.read(`${alg}/public.pem`) };
    const ring = await KeyRing.load([{ alg, [option]: { file: pathOf(file) }, ...pair }], {});
    expect([code, ring.signingKey()?.alg, modeOf(file)]).toEqual([0, alg, 0o600]);
  });

  it('encrypts the private key with a passphrase', async () => {
    await project.run('keys --alg ES256 --out locked --passphrase', { input: 'open sesame\n' });
    const key = project.read('locked/private.pem');
    const unlocked = createPublicKey(createPrivateKey({ key, passphrase: 'open sesame' }));
    expect(unlocked.export({ type: 'spki', format: 'pem' })).toBe(project.read('locked/public.pem'));
    expect(() => createPrivateKey({ key, passphrase: 'wrong' })).toThrow();
  });

  it('overwrites only with --force, and then makes the file private', async () => {
    project.write('keys/private.pem', 'old');
    chmodSync(pathOf('keys/private.pem'), 0o644);
    expect(await project.run('keys')).toMatchObject({ code: 1, err: expect.stringContaining('--force') });
    expect([project.read('keys/private.pem'), existsSync(pathOf('keys/public.pem'))]).toEqual(['old', false]);
    await project.run('keys --force');
    expect(createPrivateKey(project.read('keys/private.pem')).asymmetricKeyDetails?.modulusLength).toBe(2048);
    expect(modeOf('keys/private.pem')).toBe(0o600);
  });
});

describe('hash-password', () => {
  const hasher = new Argon2Hasher();

  it.each([
    ['no line end', ' pä ss '],
    ['a Windows line end and a byte-order mark', '\ufeff pä ss \r\n'],
    ['UTF-16', Buffer.from('\ufeff pä ss \r\n', 'utf16le')],
  ])('hashes piped text with %s as the login does', async (_, input) => {
    const hash = (await project.run('hash-password', { input })).out.trim();
    expect([await hasher.verify(' pä ss ', hash), hasher.needsRehash(hash)]).toEqual([true, false]);
  });

  it.each([
    ['', 'is empty'],
    ['one\ntwo\n', 'several lines'],
    [Buffer.from('pä', 'latin1'), 'UTF-8'],
  ])('refuses the input %j', async (input, message) => {
    expect(await project.run('hash-password', { input })).toEqual({
      code: 1,
      out: '',
      err: expect.stringContaining(message),
    });
  });

  it('refuses a password as an argument without repeating it', async () => {
    expect(await project.run('hash-password hunter2')).toMatchObject({
      code: 2,
      err: expect.not.stringContaining('hunter2'),
    });
  });

  const hasTerminal = /util-linux/.test(spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout ?? '');
  (hasTerminal ? describe : describe.skip)('on a terminal', () => {
    async function type(...answers) {
      const env = { ...process.env, NODE: process.execPath, BINARY: project.binary };
      const child = spawn('script', ['-qec', '"$NODE" "$BINARY" hash-password', '/dev/null'], { env });
      let screen = '';
      child.stdout.on('data', (chunk) => {
        screen += chunk;
        if (screen.endsWith(': ') && answers.length > 0) child.stdin.write(answers.shift());
      });
      return { code: await new Promise((resolve) => child.on('close', resolve)), screen };
    }

    it('asks twice and shows nothing that is typed', async () => {
      const { code, screen } = await type('hunter2\r', 'hunter2\r');
      expect([code, screen.includes('hunter2')]).toEqual([0, false]);
      expect(await hasher.verify('hunter2', /\$argon2id\S+/.exec(screen)![0])).toBe(true);
    });

    it('refuses two entries that differ, and stops at Ctrl-C', async () => {
      expect(await type('one\r', 'two\r')).toEqual({ code: 1, screen: expect.stringContaining('differ') });
      expect(await type('\x03')).toMatchObject({ code: 130 });
    });
  });
});

describe('purge', () => {
  it.each(['dist/main.js', 'dist/main.cjs'])('deletes what has expired and nothing else, for %s', async (main) => {
    const url = `file:${pathOf(`${main}.db`)}`;
    const store = new SqlSessionStore({ url });
    await store.open();
    await store.create({ id: 'old', userId: '1', revision: 1, data: '', expiresAt: Date.now() - 86_400_000 });
    await store.create({ id: 'live', userId: '1', revision: 1, data: '', expiresAt: Date.now() + 86_400_000 });
    const result = await project.run(`purge ${main}`, { env: { SESSIONS: url } });
    const left = await store.list('1');
    await store.close();
    expect(result).toEqual({ code: 0, out: 'Sessions: deleted 1 expired record.\n', err: '' });
    expect(left.map(({ id }) => id)).toEqual(['live']);
    expect(events()).toEqual(['connected']);
  });

  it.each(['dist/main.js', 'dist/main.cjs'])('deletes expired idempotency keys and no others, for %s', async (main) => {
    const url = `file:${pathOf(`${main}.keys.db`)}`;
    const store = new SqlIdempotencyStore({ url });
    const claimOf = (key, owner = 'first') => ({ key, owner, fingerprint: 'f' });
    await store.complete(claimOf('old'), 'reply', 1);
    await store.claim(claimOf('abandoned'), 1);
    await store.complete(claimOf('live'), 'reply', 86_400_000);
    const result = await project.run(`purge ${main}`, { env: { KEYS: url } });
    const left = [await store.purge(), await store.claim(claimOf('live', 'second'), 1000)];
    await store.close();
    expect(result).toEqual({ code: 0, out: 'Idempotency keys: deleted 2 expired records.\n', err: '' });
    expect(left).toEqual([0, { fingerprint: 'f', reply: 'reply' }]);
  });

  it('purges the keys though the sessions cannot be reached, and then fails', async () => {
    const env = { SESSIONS: `file:${pathOf('package.json/sessions.db')}`, KEYS: `file:${pathOf('keys.db')}` };
    expect(await project.run('purge', { env })).toMatchObject({
      code: 1,
      err: expect.stringContaining('Idempotency keys: deleted 0 expired records.'),
    });
  });

  it('fails when the store cannot be opened', async () => {
    const result = await project.run('purge', { env: { SESSIONS: `file:${pathOf('package.json/sessions.db')}` } });
    expect(result).toMatchObject({ code: 1, err: expect.stringContaining('Check that its store is reachable') });
  });

  it('fails when the app has no store', async () => {
    expect(await project.run('purge')).toMatchObject({ code: 1, err: expect.stringContaining('no store to purge') });
  });
});
