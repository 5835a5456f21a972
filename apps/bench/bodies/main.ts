// What a body of 1,000 lines costs the server against one of 100, valid and wholly invalid.
import { PATHS, startContender } from '../orders/start-contender.js';
import { orderOf } from '../orders/work.js';
import { median, medianRatio, rounded } from '../support/statistics.js';
import { Load } from '../support/wrk.js';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const server = await startContender('ours', 'fastify');

function loadOf(lineCount: number, refused: boolean): Load {
  const order = orderOf(lineCount);
  if (refused) order.lines.fill({ sku: 'x', quantity: 0, price: -1 });
  return new Load({ url: server.greeting.url + PATHS.open, body: JSON.stringify(order), refused, connections: 8 });
}

/** Microseconds of the server's CPU for one request. */
async function costOf(load: Load): Promise<number> {
  const before = await server.usage();
  const { requests } = await load.run(1);
  return ((await server.usage()).cpu - before.cpu) / requests;
}

const table: Record<string, object> = {};
for (const refused of [false, true]) {
  const loads = [loadOf(100, refused), loadOf(1000, refused)];
  const [small, large]: number[][] = [[], []];
  for (const load of loads) await load.run(2);
  for (let round = 0; round < ROUNDS; round++) {
    small.push(await costOf(loads[0]));
    large.push(await costOf(loads[1]));
  }
  table[refused ? 'wholly invalid' : 'valid'] = {
    '100 lines, µs': rounded(median(small), 0),
    '1,000 lines, µs': rounded(median(large), 0),
    ratio: medianRatio(large, small),
  };
}
console.table(table);
await server.stop();
