import assert from 'node:assert/strict';
import { createSigner } from 'fast-jwt';
import { ServerProcess } from '../support/server-process.js';
import { orderOf, TOKEN_RULES } from './work.js';

export const NESTIA = new URL('../../../apps/bench/nestia/build/nestia/nestia.js', import.meta.url);
export const SECRET = 'a secret that only the benchmark knows';
export const PATHS = { guarded: '/shops/7/orders', open: '/open/shops/7/orders' } as const;

export function startContender(name: string, adapter: string, key = SECRET): Promise<ServerProcess> {
  const module = name === 'nestia' ? NESTIA.href : `./contenders/${name}.js`;
  return ServerProcess.start(new URL('server.js', import.meta.url), [module, adapter, key]);
}

export function signerFor(key: string, algorithm: 'RS256' | 'HS256'): (user: number) => string {
  const sign = createSigner({ key, algorithm, iss: TOKEN_RULES.issuer, aud: TOKEN_RULES.audience, expiresIn: '1d' });
  return (user) => sign({ sub: `user-${user}`, roles: ['buyer'] });
}

/** A contender counts only if it gives the right answer, and refuses each kind of bad input and a forged token. */
export async function checkContender(url: string, [token, other]: readonly string[]): Promise<void> {
  const order = orderOf(5);
  const post = (path: string, body: object, bearer = token): Promise<Response> => {
    const headers = { 'content-type': 'application/json', authorization: `Bearer ${bearer}` };
    return fetch(url + path, { method: 'POST', headers, body: JSON.stringify(body) });
  };
  const withLine = (change: object): object => ({ lines: [...order.lines, { ...order.lines[0], ...change }] });
  const faults = [{ email: 'x' }, { note: 'x'.repeat(201) }, { lines: [] }];

  for (const path of Object.values(PATHS)) {
    const reply = await post(path, order);
    assert.deepEqual([reply.status, await reply.json()], [201, { shopId: 7, email: order.email, total: 187.5 }]);
    for (const fault of [
      ...faults,
      ...[{ sku: 'x' }, { quantity: 0 }, { quantity: 1.5 }, { price: -1 }].map(withLine),
    ]) {
      assert.equal((await post(path, { ...order, ...fault })).status, 400, JSON.stringify(fault));
    }
    assert.equal((await post(path.replace('7', 'x'), order)).status, 400);
  }
  const forged = [...other.split('.').slice(0, 2), token.split('.')[2]].join('.');
  for (const bearer of [forged, '']) assert.equal((await post(PATHS.guarded, order, bearer)).status, 401);
}
