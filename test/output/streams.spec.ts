import { EventEmitter, on, once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { NotFoundException, UseInterceptors } from '@nestjs/common';
import { abortable, ServerEvent } from 'nest-command-api';
import { map, of, range, Subject } from 'rxjs';
import { ADAPTERS, startApp, useApp } from '../support/app.js';
import { drain, errorsIn, open, route, Row, stored, until } from './support.js';

const TYPES = ['application/json', 'application/x-ndjson', 'text/event-stream', 'text/csv'];
const rows = { returns: [Row], produces: TYPES };
const events = { returns: [Row], produces: 'text/event-stream' };

@UseInterceptors({ intercept: (_, next) => next.handle().pipe(map((data) => ({ data }))) })
class Wrapped {}

describe.each(ADAPTERS)('streams on %s', (adapter) => {
  const emitter = new EventEmitter();
  const subject = new Subject();
  let endless;
  const api = useApp(adapter, {
    providers: [
      route('GET /two', rows, async function* () {
        yield stored(1);
        yield new ServerEvent(stored(2), { id: 2, type: 'added', retry: 500 });
      }),
      route('GET /none', rows, async function* () {}),
      route('GET /many', rows, async function* () {
        for (let id = 0; id < 20_000; id++) yield stored(id, 'é€😀');
      }),
      route('GET /early', rows, async function* () {
        yield await Promise.reject(new NotFoundException());
      }),
      route('GET /midway', rows, async function* () {
        yield stored(1);
        throw new Error('the disk broke');
      }),
      route('GET /endless', rows, async function* () {
        const state = (endless = { made: 0, stopped: false });
        try {
          for (;;) yield stored(state.made++, 'x'.repeat(1000));
        } finally {
          state.stopped = true;
        }
      }),
      route('GET /live', events, () =>
        abortable(async function* (signal) {
          for await (const [item] of on(emitter, 'item', { signal })) yield item;
        }),
      ),
      route('GET /subject', events, () => subject),
      route('GET /observable', rows, () => of(stored(1), stored(2))),
      route('GET /flood', rows, () => range(0, 20_000).pipe(map((id) => stored(id)))),
      route('GET /wrapped', rows, async function* () {}, Wrapped),
    ],
  });
  beforeEach(() => (api.logs.length = 0));
  const get = (path, accept) => open(api.url + path, { accept });

  it.each([
    [TYPES[0], '[{"id":1,"name":"row 1"},{"id":2,"name":"row 2"}]', '[]'],
    [TYPES[1], '{"id":1,"name":"row 1"}\n{"id":2,"name":"row 2"}\n', ''],
    [
      TYPES[2],
      'data: {"id":1,"name":"row 1"}\n\nevent: added\nid: 2\nretry: 500\ndata: {"id":2,"name":"row 2"}\n\n',
      ':\n\n',
    ],
    [TYPES[3], 'id,name\r\n1,row 1\r\n2,row 2\r\n', 'id,name\r\n'],
  ])('streams only the declared fields as %s', async (accept, two, none) => {
    const response = await get('/two', accept);
    expect(response.headers['content-type']).toBe(`${accept}; charset=utf-8`);
    expect(await drain(response)).toEqual({ text: two, complete: true });
    expect(await drain(await get('/none', accept))).toEqual({ text: none, complete: true });
  });

  it('loses no item across chunks', async () => {
    const { json } = await api.send('GET /many');
    expect(json).toEqual(Array.from({ length: 20_000 }, (_, id) => ({ id, name: 'é€😀' })));
  });

  it.each(TYPES)('answers an error before the first item with its problem, for %s', async (accept) => {
    expect((await api.send('GET /early', { headers: { accept } })).json).toMatchObject({ status: 404 });
  });

  it.each(TYPES)('logs an error midway once, and leaves %s incomplete', async (accept) => {
    const { text, complete } = await drain(await get('/midway', accept));
    expect(complete).toBe(false);
    expect(text).toContain('row 1');
    expect(text).not.toMatch(/]|disk/);
    expect(errorsIn(api.logs)).toEqual([expect.stringContaining('the disk broke')]);
  });

  it('resets an HTTP/1.0 connection on an error, since closing it would mean success', async () => {
    const socket = connect(Number(new URL(api.url).port), '127.0.0.1');
    socket.write('GET /endless HTTP/1.0\r\nAccept: text/csv\r\n\r\n');
    await once(socket, 'data');
    endless.made = {
      valueOf: () => {
        throw new Error('the disk broke');
      },
    };
    await expect(once(socket.resume(), 'end')).rejects.toMatchObject({ code: 'ECONNRESET' });
  });

  it.each(TYPES)('waits for a client that does not read %s, and stops the source when it leaves', async (accept) => {
    const response = await get('/endless', accept);
    for (let seen = -1; seen !== endless.made; await sleep(50)) {
      seen = endless.made;
      expect(seen).toBeLessThan(50_000);
    }
    expect(endless.stopped).toBe(false);
    response.destroy();
    await until(() => endless.stopped);
    expect(errorsIn(api.logs)).toEqual([]);
  });

  it('reads one item for HEAD', async () => {
    expect((await api.send('HEAD /endless')).status).toBe(200);
    await until(() => endless.stopped);
    expect(endless.made).toBe(1);
  });

  it('opens a silent event stream, sends each event at once as text, and aborts a waiting source', async () => {
    const response = await get('/live', 'text/event-stream');
    let text = '';
    response.on('data', (chunk) => (text += chunk));
    emitter.emit('item', new ServerEvent(stored(1, 'a\n\ndata: b'), { id: '1\ndata: c', type: 'x\r\nretry: 1' }));
    await until(() => text.includes('}'));
    expect(text).toBe(':\n\nevent: x%0D%0Aretry: 1\nid: 1%0Adata: c\ndata: {"id":1,"name":"a\\n\\ndata: b"}\n\n');
    response.destroy();
    await until(() => emitter.listenerCount('item') === 0);
    expect(errorsIn(api.logs)).toEqual([]);
  });

  it('streams an observable, and unsubscribes when the client leaves', async () => {
    expect((await api.send('GET /observable')).json.map(({ id }) => id)).toEqual([1, 2]);
    const response = await get('/subject', '*/*');
    expect(subject.observed).toBe(true);
    response.destroy();
    await until(() => !subject.observed);
  });

  it('fails an observable that runs too far ahead of its client', async () => {
    expect((await drain(await get('/flood', TYPES[1]))).complete).toBe(false);
    expect(errorsIn(api.logs)).toEqual([expect.stringContaining('10000 items behind')]);
  });

  it('does not send an empty object for a stream that an interceptor wrapped', async () => {
    expect((await api.send('GET /wrapped')).status).toBe(500);
    expect(api.logs.join()).toContain('put a stream inside a result');
  });

  it('shuts down while an event stream is open', async () => {
    const providers = [route('GET /open', events, () => new Subject())];
    const { url, close } = await startApp(adapter, { providers, appOptions: { forceCloseConnections: false } });
    const reading = drain(await open(`${url}/open`));
    await close();
    expect((await reading).complete).toBe(false);
  });
});
