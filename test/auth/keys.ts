import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import { SignJWT } from 'jose';

export const secret = randomBytes(48).toString('base64');

export function keyPair(type = 'ec', options: object = { namedCurve: 'P-256' }) {
  const { publicKey, privateKey } = generateKeyPairSync(type, options);
  return {
    publicKey: publicKey.export({ type: 'spki', format: 'pem' }),
    privateKey: privateKey.export({ type: 'pkcs8', format: 'pem' }),
    parsed: { publicKey, privateKey },
    jwk: (members = {}) => ({ ...publicKey.export({ format: 'jwk' }), ...members }),
  };
}

export const inSeconds = (seconds) => Math.floor(Date.now() / 1000) + seconds;

/** A token from another library: by default for `u1`, good for an hour, and signed with `secret`. */
export function foreignToken(
  claims = {},
  { pair = undefined, key = undefined, ...header }: Record<string, never> = {},
) {
  return new SignJWT({ sub: 'u1', exp: inSeconds(3600), ...claims })
    .setProtectedHeader({ alg: pair ? 'ES256' : 'HS256', ...header })
    .sign(pair?.parsed.privateKey ?? new TextEncoder().encode(key ?? secret));
}

export const claimsOf = (token) => JSON.parse(Buffer.from(token.split('.')[1], 'base64url').toString());
export const headerOf = (token) => JSON.parse(Buffer.from(token.split('.')[0], 'base64url').toString());

/** An issuer on loopback. `answer` can be replaced while it runs. */
export async function startIssuer(keys) {
  const server = createServer((request, response) => {
    issuer.requests++;
    issuer.answer(request, response);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const url = `http://127.0.0.1:${server.address().port}`;
  const issuer = {
    url,
    jwksUri: `${url}/keys`,
    keys,
    requests: 0,
    answer: (request, response) =>
      response.end(
        JSON.stringify(request.url === '/keys' ? { keys: issuer.keys } : { issuer: url, jwks_uri: issuer.jwksUri }),
      ),
    close: () => (server.close(), server.closeAllConnections()),
  };
  return issuer;
}

/** Moves both clocks ahead, until mocks are restored. */
export function skipAhead(seconds) {
  for (const clock of [Date, performance]) {
    const now = (jest.isMockFunction(clock.now) ? clock.now.getMockImplementation() : clock.now).bind(clock);
    jest.spyOn(clock, 'now').mockImplementation(() => now() + seconds * 1000);
  }
}
