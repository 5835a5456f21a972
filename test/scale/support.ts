import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { JwtAuthModule, TokenService } from 'nest-command-api/auth';
import { available } from '../support/needs.js';

const secret = randomBytes(32).toString('hex');

export const jwtAuth = () => JwtAuthModule.forRoot({ keys: [{ alg: 'HS256', secret }] });

export const bearerOf = async ({ app }, sub, claims = {}) => ({
  authorization: `Bearer ${await app.get(TokenService).issue({ sub, ...claims })}`,
});

/** Asks until the answer is one that `accept` takes. */
export async function until(ask, accept: (answer: any) => unknown = Boolean) {
  const deadline = performance.now() + 30_000;
  for (;;) {
    const answer = await ask();
    if (accept(answer)) return answer;
    if (performance.now() > deadline) throw new Error(`Gave up waiting, at ${JSON.stringify(answer)}`);
    await sleep(20);
  }
}

/** Holds a handler up: it awaits `pass()`, the test awaits `reached` and then calls `open`. */
export function newGate() {
  let arrive, open;
  const reached = new Promise((resolve) => (arrive = resolve));
  const opened = new Promise((resolve) => (open = resolve));
  const pass = () => {
    arrive();
    return opened;
  };
  return { reached, open, pass };
}

/** Gives new key prefixes, and deletes their keys after the enclosing `describe`. */
export function useRedisPrefixes() {
  const unique = () => `t${randomBytes(6).toString('hex')}`;
  const root = unique();
  afterAll(async () => {
    const redis = new Redis(available.TEST_REDIS_URL);
    for await (const keys of redis.scanStream({ match: `${root}*` })) if (keys.length > 0) await redis.del(keys);
    redis.disconnect();
  });
  return () => root + unique();
}

/** The status of a job, once it has succeeded or failed. */
export const outcomeOf = async (send, accepted, headers = {}) =>
  (
    await until(
      () => send(`GET ${accepted.headers.location}`, { headers }),
      ({ status, json }) => json.finishedAt || ![200, 503].includes(status),
    )
  ).json;
