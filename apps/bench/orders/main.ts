// Requests a second for one order, against hand-written controllers, nestia and bare Fastify.
// ROUNDS and DURATION set the length; ONLY keeps the rows whose title has that text.
import { generateKeyPairSync } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mebibytes, median, medianRatio, rounded } from '../support/statistics.js';
import { Load, type LoadResult } from '../support/wrk.js';
import { checkContender, NESTIA, PATHS, signerFor, startContender } from './start-contender.js';
import { orderOf } from './work.js';

const ROUNDS = Number(process.env.ROUNDS ?? 15);
const DURATION = Number(process.env.DURATION ?? 1);
const WARM_UP = 4;
const PEERS = ['manual', 'tuned', 'nestia', 'bare'].filter((name) => name !== 'nestia' || existsSync(NESTIA));

const ROWS = [
  { title: 'guarded, Fastify', adapter: 'fastify', users: 200 },
  { title: 'open, Fastify', adapter: 'fastify', users: 0 },
  // More than twice what any cache holds, so that each token is forgotten before its next turn.
  { title: 'fresh, Fastify', adapter: 'fastify', users: 12_000 },
  { title: 'guarded, Express', adapter: 'express', users: 200 },
].filter(({ title }) => title.includes(process.env.ONLY ?? ''));

const { publicKey, privateKey } = generateKeyPairSync('rsa', {
  modulusLength: 2048,
  publicKeyEncoding: { type: 'spki', format: 'pem' },
  privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
});
const sign = signerFor(privateKey, 'RS256');

if (!PEERS.includes('nestia')) console.log('Without nestia. To add it: cd apps/bench/nestia; npm i; npm run build');

for (const { title, adapter, users } of ROWS) {
  const tokens = Array.from({ length: users }, (_, user) => sign(user));
  const entrants = [];
  for (const name of ['ours', ...PEERS.filter((peer) => peer !== 'bare' || adapter === 'fastify')]) {
    const server = await startContender(name, adapter, publicKey);
    const url = server.greeting.url + (users > 0 ? PATHS.guarded : PATHS.open);
    const load = new Load({ url, tokens, body: JSON.stringify(orderOf(5)) });
    await checkContender(server.greeting.url, [sign(-1), sign(-2)]);
    await load.run(WARM_UP);
    entrants.push({ name, server, load, results: [] as LoadResult[] });
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const { load, results } of entrants) results.push(await load.run(DURATION));
  }

  const ratesOf = (results: LoadResult[]): number[] => results.map(({ rate }) => rate);
  const table: Record<string, object> = {};
  for (const { name, server, results } of entrants) {
    const rates = ratesOf(results);
    table[name] = {
      'requests/s': Math.round(median(rates)),
      range: `${Math.round(Math.min(...rates))} to ${Math.round(Math.max(...rates))}`,
      'p99 ms': rounded(median(results.map(({ p99 }) => p99)), 1),
      'RSS MiB': mebibytes((await server.usage()).rss),
      'ours ×': medianRatio(ratesOf(entrants[0].results), rates),
    };
    await server.stop();
  }
  console.log(title);
  console.table(table);
}
