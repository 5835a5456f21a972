// Kills processes and cuts links under load, and checks the guarantees in docs/scaling.md.
import { parseArgs } from 'node:util';
import { runRound } from './round.mjs';
import { hasPassed } from './verdict.mjs';

const STORES = ['postgres', 'redis'];
const USAGE =
  'Usage: DATABASE_URL=postgres://… REDIS_URL=redis://… npm run drill -- [--commands N] [--store postgres|redis]';

function optionsOf({ DATABASE_URL: databaseUrl, REDIS_URL: redisUrl }) {
  const { values } = parseArgs({ options: { commands: { type: 'string' }, store: { type: 'string' } } });
  const { commands = '5000', store } = values;
  const expect = (holds, message) => {
    if (!holds) throw new Error(`${message}\n${USAGE}`);
  };
  expect(/^postgres(ql)?:\/\/[^/]/.test(databaseUrl), 'DATABASE_URL must be a postgres:// URL with a host.');
  expect(/^redis:\/\/[^/]/.test(redisUrl), 'REDIS_URL must be a redis:// URL with a host.');
  expect(/^[1-9]\d*$/.test(commands), '--commands must be a positive integer.');
  expect(store === undefined || STORES.includes(store), '--store must be postgres or redis.');
  return { databaseUrl, redisUrl, count: Number(commands), stores: store ? [store] : STORES };
}

function print({ exercised, noted, broken }) {
  const line = (mark, name, count) => console.log(`  ${mark.padEnd(4)} ${String(count).padStart(6)}  ${name}`);
  for (const [name, count] of Object.entries(exercised)) line(count > 0 ? '' : 'FAIL', name, count);
  for (const [name, count] of Object.entries(noted)) line('', name, count);
  for (const [name, count] of Object.entries(broken)) line(count === 0 ? 'ok' : 'FAIL', name, count);
}

const interrupt = new AbortController();
for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => interrupt.abort(new Error(`Stopped by ${name}.`)));

try {
  const { stores, ...options } = optionsOf(process.env);
  for (const store of stores) {
    console.log(`Two instances and a worker, with keys and sessions in ${store}:`);
    const began = performance.now();
    const verdict = await runRound({ ...options, store }, interrupt.signal);
    print(verdict);
    console.log(
      `  ${hasPassed(verdict) ? 'Passed' : 'Failed'} in ${Math.round((performance.now() - began) / 1000)} s.`,
    );
    if (!hasPassed(verdict)) process.exitCode = 1;
  }
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
