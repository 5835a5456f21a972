import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InMemorySessionStore, SessionService, TokenService } from 'nest-command-api/auth';
import { ADAPTERS, senderTo } from '../support/app.js';
import { bearer, clientOf, startWithSessions, stopApps } from './app.js';
import { claimsOf, foreignToken, secret } from './keys.js';
import { describeSharedStores } from './stores.js';

const keys = [{ alg: 'HS256', secret }];
const statusesOf = async (...replies) => (await Promise.all(replies)).map(({ status }) => status);

async function startProcess() {
  const child = fork(join(__dirname, 'instance', 'main.mjs'), { execArgv: [] });
  const exit = once(child, 'exit');
  const answer = () => Promise.race([once(child, 'message'), exit.then(() => Promise.reject(new Error('It died.')))]);
  await answer();
  return {
    async serve(definition) {
      child.send({ keys, ...definition });
      const [{ url, ...report }] = await answer();
      return { ...report, ...clientOf(senderTo(url)) };
    },
    kill: () => (child.kill('SIGKILL'), exit),
  };
}

/** A link to a server that the test can cut and mend. */
async function startLink(serverUrl) {
  const [target, sockets] = [new URL(serverUrl), new Set()];
  const port = Number(target.port) || (target.protocol.startsWith('redis') ? 6379 : 5432);
  let isCut = false;
  const server = createServer((client) => {
    if (isCut) return client.destroy();
    const upstream = connect(port, target.hostname);
    for (const socket of [client, upstream]) sockets.add(socket.on('error', () => undefined));
    client.pipe(upstream).pipe(client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const cut = () => ((isCut = true), sockets.forEach((socket) => socket.destroy()));
  const url = Object.assign(new URL(serverUrl), { host: `127.0.0.1:${server.address().port}` }).href;
  return { url, cut, mend: () => (isCut = false), close: () => (cut(), server.close()) };
}

let processes;
beforeAll(async () => void (processes = await Promise.all([startProcess(), startProcess()])));
afterAll(() => Promise.all(processes.map(({ kill }) => kill())));
afterEach(stopApps);

it('loads no hasher and no driver in an app that only verifies', async () => {
  const { loaded } = await processes[0].serve({});
  const isLoaded = (name) => loaded.some((path) => path.replaceAll('\\', '/').includes(`/node_modules/${name}/`));
  expect(['fast-jwt', '@node-rs', 'ioredis', 'pg', 'libsql'].filter(isLoaded)).toEqual(['fast-jwt']);
});

it('answers 503 to all waiting logins after one timeout, when the store never answers', async () => {
  const addAttempts = jest.fn(() => new Promise(() => undefined));
  const app = await startWithSessions('express', { store: Object.assign(new InMemorySessionStore(), { addAttempts }) });
  expect(await statusesOf(...Array.from({ length: 10 }, () => app.tryLogin()))).toEqual(Array(10).fill(503));
  expect(addAttempts).toHaveBeenCalledTimes(1);
});

describeSharedStores('two processes', ({ kind, Store, place: newPlace }) => {
  let a, b, place;
  beforeAll(async () => {
    place = newPlace();
    [a, b] = await Promise.all(processes.map(({ serve }, index) => serve({ adapter: ADAPTERS[index], kind, place })));
  });
  afterAll(() => Promise.all(processes.map(({ serve }) => serve({}))));

  it('start together on an empty store', () => {
    expect([...a.logs, ...b.logs].filter((line) => !line.startsWith('log'))).toEqual([]);
  });

  it('leave one working session and no logout after 50 simultaneous refreshes of one token', async () => {
    const first = await a.login({ username: 'bo' });
    const replies = await Promise.all(Array.from({ length: 50 }, (_, index) => [a, b][index % 2].refresh(first)));
    expect(replies.map(({ status }) => status)).toEqual(Array(50).fill(200));
    expect(new Set(replies.map(({ json }) => json.refresh_token)).size).toBe(1);
    const next = (await b.refresh(replies[17].json)).json;
    expect(await statusesOf(...replies.map(({ json }) => a.as(json, 'GET /me')))).toEqual(Array(50).fill(200));
    expect((await a.as(next, 'GET /auth/sessions')).json).toMatchObject([{ id: claimsOf(first.access_token).sid }]);
  });

  it("stop each other's ended sessions and revoked tokens within a second, though cached", async () => {
    const admin = await startWithSessions('express', { store: new Store(place) });
    const all = [await a.login(), await a.login(), await a.login()];
    const statuses = () => statusesOf(...all.map((tokens) => b.as(tokens, 'GET /me')));
    expect(await statuses()).toEqual([200, 200, 200]);
    await a.as(all[0], 'POST /auth/logout');
    await admin.get(TokenService).revoke(claimsOf(all[1].access_token).jti);
    await sleep(1000);
    expect(await statuses()).toEqual([401, 401, 200]);
    await admin.get(SessionService).endEveryone();
    await sleep(1000);
    expect(await statuses()).toEqual([401, 401, 401]);
  });

  it('share their count of failed logins', async () => {
    for (const instance of [a, b, a, b, a]) await instance.tryLogin({ username: 'eve' });
    expect((await b.tryLogin({ username: 'eve' })).status).toBe(429);
  });

  it('keep a session, and the end of one, through a kill and a restart', async () => {
    const [kept, ended] = [await a.login(), await a.login()];
    await a.as(ended, 'POST /auth/logout');
    await processes[0].kill();
    processes[0] = await startProcess();
    a = await processes[0].serve({ kind, place });
    expect(await statusesOf(a.as(kept, 'GET /me'), a.refresh(kept), a.as(ended, 'GET /me'))).toEqual([200, 200, 401]);
  });

  if (kind === 'sqlite') return;

  it("log an outage, and never the store's password", async () => {
    const link = await startLink(place.url);
    link.cut();
    const url = Object.assign(new URL(link.url), { password: 'hunter2' }).href;
    const app = await startWithSessions('express', { store: new Store({ ...place, url }) });
    const { status, text } = await app.tryLogin().finally(link.close);
    expect([status, app.logs.join()]).toEqual([503, expect.stringContaining('The session store failed')]);
    expect(text + app.logs.join()).not.toContain('hunter2');
  });

  it('let no one in while the store is down, and miss no logout from that time', async () => {
    const link = await startLink(place.url);
    link.cut();
    const app = await startWithSessions('express', { store: new Store({ ...place, url: link.url }) });
    const [kept, ended] = [await a.login(), await a.login()];
    const mend = async () => {
      link.mend();
      for (let tries = 0; tries < 100 && (await app.as(kept, 'GET /me')).status === 503; tries++) await sleep(50);
    };
    try {
      await mend();
      expect(await statusesOf(app.as(kept, 'GET /me'), app.as(ended, 'GET /me'))).toEqual([200, 200]);
      link.cut();
      await a.as(ended, 'POST /auth/logout');
      await sleep(1000);
      expect(await statusesOf(app.as(ended, 'GET /me'), app.tryLogin(), app.refresh(kept))).toEqual([503, 503, 503]);
      expect((await app.as(kept, 'GET /open')).json).toEqual({});
      expect((await app.send('GET /me', { headers: bearer(await foreignToken()) })).status).toBe(200);
      await mend();
      expect(await statusesOf(app.as(kept, 'GET /me'), app.as(ended, 'GET /me'), app.refresh(kept))).toEqual([
        200, 401, 200,
      ]);
    } finally {
      link.close();
    }
  });
});
