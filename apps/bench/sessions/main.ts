// What a session's token costs on each store, against a token that needs no store.
// DATABASE_URL and REDIS_URL add those stores; ROUNDS and DURATION set the length.
import assert from 'node:assert/strict';
import { ServerProcess } from '../support/server-process.js';
import { median, medianRatio, rounded } from '../support/statistics.js';
import { Load } from '../support/wrk.js';
import { STORES } from './stores.js';

const ROUNDS = Number(process.env.ROUNDS ?? 7);
const DURATION = Number(process.env.DURATION ?? 2);
const WARM_UP = 3;

async function enter(name: string) {
  const script = new URL('server.js', import.meta.url);
  const server = await ServerProcess.start<{ url: string; tokens: string[] }>(script, [name]);
  const { url, tokens } = server.greeting;
  const ask = (token: string) => fetch(url, { headers: { authorization: `Bearer ${token}` } });
  assert.deepEqual(await (await ask(tokens[7])).json(), { id: '7' });
  assert.equal((await ask(tokens[7].slice(0, -4))).status, 401);
  const load = new Load({ url, tokens });
  await load.run(WARM_UP);
  return { name, server, load, rates: [] as number[], costs: [] as number[] };
}

const entrants = [];
for (const name of ['no session', ...Object.keys(STORES)]) entrants.push(await enter(name));
for (let round = 0; round < ROUNDS; round++) {
  for (const { server, load, rates, costs } of entrants) {
    const before = await server.usage();
    const { rate, requests } = await load.run(DURATION);
    rates.push(rate);
    costs.push(((await server.usage()).cpu - before.cpu) / requests);
  }
}

const table: Record<string, object> = {};
for (const { name, server, rates, costs } of entrants) {
  table[name] = {
    'requests/s': Math.round(median(rates)),
    range: `${Math.round(Math.min(...rates))} to ${Math.round(Math.max(...rates))}`,
    '× no session': medianRatio(rates, entrants[0].rates),
    'CPU µs a request': rounded(median(costs), 1),
  };
  await server.stop();
}
console.table(table);
