// The server's memory over a million requests, each with a token that it has never seen.
import { PATHS, SECRET, signerFor, startContender } from '../orders/start-contender.js';
import { orderOf } from '../orders/work.js';
import { mebibytes } from '../support/statistics.js';
import { Load } from '../support/wrk.js';

const REQUESTS = Number(process.env.REQUESTS ?? 1_000_000);
const STEP_SECONDS = 10;
/** More than one step can send. */
const TOKENS_A_STEP = 200_000;

const sign = signerFor(SECRET, 'HS256');
const server = await startContender('ours', 'fastify', SECRET);
const table: object[] = [];

for (let sent = 0, user = 0; sent < REQUESTS;) {
  const tokens = Array.from({ length: TOKENS_A_STEP }, () => sign(user++));
  const load = new Load({ url: server.greeting.url + PATHS.guarded, tokens, body: JSON.stringify(orderOf(5)) });
  sent += Math.min((await load.run(STEP_SECONDS)).requests, TOKENS_A_STEP);
  const { heap, rss } = await server.usage({ collect: true });
  table.push({ 'new tokens': sent, 'heap MiB': mebibytes(heap), 'RSS MiB': mebibytes(rss) });
}
console.table(table);
await server.stop();
