// A reply of 1,000 objects through "returns", against ClassSerializerInterceptor and against no filter at all.
import assert from 'node:assert/strict';
import { ServerProcess } from '../support/server-process.js';
import { median, medianRatio } from '../support/statistics.js';
import { Load } from '../support/wrk.js';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const ROUTES = ['serializer', 'unfiltered', 'returns'];

async function checkReplies(urls: string[]): Promise<void> {
  const [first, ...others] = await Promise.all(urls.map(async (url) => (await fetch(url)).text()));
  assert.equal(JSON.parse(first).length, 1000);
  assert.doesNotMatch(first, /secret/);
  for (const text of others) assert.equal(text, first);
}

async function measure(adapter: string) {
  const server = await ServerProcess.start(new URL('server.js', import.meta.url), [adapter]);
  const urls = ROUTES.map((route) => `${server.greeting.url}/${route}`);
  await checkReplies(urls);
  // Few connections, so that one route leaves little work behind for the next one's turn.
  const loads = urls.map((url) => new Load({ url, connections: 2 }));
  for (const load of loads) await load.run(1);
  const rates = loads.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, load] of loads.entries()) rates[index].push((await load.run(1)).rate);
  }
  await server.stop();
  return ROUTES.map((route, index) => ({
    adapter,
    route,
    'replies/s': Math.round(median(rates[index])),
    '× serializer': medianRatio(rates[index], rates[0]),
  }));
}

console.table([...(await measure('express')), ...(await measure('fastify'))]);
