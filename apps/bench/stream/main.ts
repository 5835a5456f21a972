// How far a server's resident memory grows while it streams a million rows to a client that stalls at first.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { ServerProcess } from '../support/server-process.js';
import { mebibytes } from '../support/statistics.js';

const ROWS = 1_000_000;
/** Long enough that a server without back-pressure would pile up a good part of the reply. */
const STALL_MS = 1000;
const MEDIA_TYPES = ['application/json', 'application/x-ndjson', 'text/event-stream', 'text/csv'];

async function download(url: string, accept: string, count: number, stall = 0) {
  const request = get(`${url}/rows?count=${count}`, { headers: { accept }, agent: false });
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  await sleep(stall);
  const start = performance.now();
  let [bytes, rows] = [0, 0];
  for await (const chunk of response as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    // Each row has one email address.
    for (let at = chunk.indexOf('@'); at >= 0; at = chunk.indexOf('@', at + 1)) rows++;
    assert(!chunk.includes('secret'));
  }
  assert.deepEqual([response.headers['content-type'], rows], [`${accept}; charset=utf-8`, count]);
  return { bytes, seconds: (performance.now() - start) / 1000 };
}

/** Each run has a new process, since one that has grown already would show no growth. */
async function measure(adapter: string, mediaType: string) {
  const server = await ServerProcess.start(new URL('server.js', import.meta.url), [adapter]);
  const { url } = server.greeting;
  await download(url, mediaType, 10);
  // What the boot left behind would otherwise be freed later, and hide as much growth.
  await server.usage({ collect: true });
  await sleep(200);
  const before = await server.usage({ collect: true });
  const { bytes, seconds } = await download(url, mediaType, ROWS, STALL_MS);
  const growth = Number(await (await fetch(`${url}/peak`)).text()) - before.rss;
  await server.stop();
  const rate = Math.round(ROWS / seconds);
  return { adapter, mediaType, 'sent, MiB': mebibytes(bytes), 'rows/s': rate, 'growth, MiB': mebibytes(growth) };
}

const figures = [];
for (const adapter of ['express', 'fastify']) {
  for (const mediaType of MEDIA_TYPES) figures.push(await measure(adapter, mediaType));
}
console.table(figures);
