import { createHmac } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Logger } from '@nestjs/common';
import { CqrsModule } from '@nestjs/cqrs';
import { Test } from '@nestjs/testing';
import fc from 'fast-check';
import { calculateJwkThumbprint, jwtVerify } from 'jose';
import {
  AuthUnavailableError,
  InMemorySessionStore,
  JwtAuthModule,
  TokenError,
  TokenService,
} from 'nest-command-api/auth';
import { claimsOf, foreignToken, headerOf, inSeconds, keyPair, secret, skipAhead, startIssuer } from './keys.js';

const [ec, otherEc, rsa] = [keyPair(), keyPair(), keyPair('rsa', { modulusLength: 2048 })];
const shared = { alg: 'HS256', secret };
const folder = mkdtempSync(join(tmpdir(), 'keys-'));

async function serviceWith(options): Promise<TokenService> {
  const imports = [CqrsModule.forRoot(), JwtAuthModule.forRoot({ keys: [shared], ...options })];
  const module = await Test.createTestingModule({ imports }).compile();
  Logger.overrideLogger(false);
  return (await module.init()).get(TokenService);
}
const withKeys = (...keys) => serviceWith({ keys });

/** The constraints that the token fails. */
const faultsOf = async (tokens, token, options?) =>
  tokens.verify(await token, options).then(
    () => [],
    (error) => error.failures.map(({ constraint }) => constraint),
  );

function inFile(content) {
  const file = join(folder, `key-${Math.random()}`);
  writeFileSync(file, content);
  return { file };
}

afterEach(() => jest.restoreAllMocks());
afterAll(() => rmSync(folder, { recursive: true }));

describe('key material', () => {
  const base64 = (text) => Buffer.from(text).toString('base64');
  const forms = {
    'escaped line ends': (pem) => pem.replaceAll('\n', '\\n'),
    'escaped CRLF, in quotes': (pem) => JSON.stringify(pem.replaceAll('\n', '\r\n')),
    CRLF: (pem) => pem.replaceAll('\n', '\r\n'),
    'spaces for line ends': (pem) => pem.replaceAll('\n', ' '),
    indentation: (pem) => pem.replace(/^/gm, '    '),
    base64,
    'its body alone': (pem) => pem.replace(/-----.*|\n/g, ''),
    bytes: (pem) => Buffer.from(pem),
    'a file': inFile,
    'a file with a byte-order mark': (pem) => inFile(`\uFEFF${pem}`),
    'a UTF-16 file': (pem) => inFile(Buffer.from(`\uFEFF${pem}`, 'utf16le')),
    'a DER file': (pem) => inFile(Buffer.from(pem.replace(/-----.*/g, ''), 'base64')),
    'an async function': (pem) => async () => pem,
    'a parsed key': (_, key) => key,
    'a JWK': (_, key) => key.export({ format: 'jwk' }),
    'a JWK in a file': (_, key) => inFile(JSON.stringify(key.export({ format: 'jwk' }))),
    'PKCS #1': (_, key) => key.export({ format: 'pem', type: 'pkcs1' }),
  };

  it.each(Object.entries(forms))('is read with or as %s', async (_, form) => {
    const signer = await withKeys({ alg: 'RS256', privateKey: form(rsa.privateKey, rsa.parsed.privateKey) });
    const verifier = await withKeys({ alg: 'RS256', publicKey: form(rsa.publicKey, rsa.parsed.publicKey) });
    const token = await signer.issue({ sub: 'u1' });
    expect((await jwtVerify(token, rsa.parsed.publicKey)).payload.sub).toBe('u1');
    expect(await verifier.isValid(token)).toBe(true);
  });

  const locked = (type) =>
    ec.parsed.privateKey.export({ type, format: 'pem', cipher: 'aes-256-cbc', passphrase: 'hunter2' });

  it.each(['pkcs8', 'sec1'])('is unlocked by its passphrase, in %s', async (type) => {
    const tokens = await withKeys({
      alg: 'ES256',
      privateKey: locked(type).replaceAll('\n', '\\n'),
      passphrase: 'hunter2',
    });
    expect(await tokens.isValid(await foreignToken({}, { pair: ec }))).toBe(true);
  });

  it.each([
    ['a file that ends in a line end', inFile(`${secret}\r\n`)],
    ['a JWK', { kty: 'oct', k: Buffer.from(secret).toString('base64url') }],
    ['bytes', new TextEncoder().encode(secret)],
  ])('gives a secret from %s', async (_, material) => {
    expect(await (await withKeys({ alg: 'HS256', secret: material })).isValid(await foreignToken())).toBe(true);
  });

  it.each([
    [{ alg: 'HS256', secret: 'hunter2' }, 'the secret has 7 bytes, and HS256 needs at least 32'],
    [{ alg: 'HS512', secret: secret.slice(0, 63) }, 'HS512 needs at least 64'],
    [{ alg: 'HS256', secret: undefined }, 'secret is empty'],
    [{ alg: 'HS256', secret: rsa.publicKey }, 'half of a key pair'],
    [{ alg: 'HS256', secret: base64(rsa.publicKey) }, 'half of a key pair'],
    [{ alg: 'HS256', secret: JSON.stringify(rsa.jwk()) }, 'half of a key pair'],
    [{ alg: 'HS256', publicKey: rsa.publicKey }, 'takes a secret'],
    [{ alg: 'RS256', secret }, 'not a secret'],
    [{ alg: 'none' }, 'alg must be one of'],
    [{ alg: 'RS256', publicKey: ec.publicKey }, 'RS256 needs an RSA key'],
    [{ alg: 'ES384', publicKey: ec.publicKey }, 'on the curve secp384r1, but this key is prime256v1'],
    [{ alg: 'EdDSA', publicKey: rsa.publicKey }, 'needs an Ed25519 or Ed448 key'],
    [{ alg: 'RS256', publicKey: keyPair('rsa', { modulusLength: 1024 }).publicKey }, 'has 1024 bits'],
    [{ alg: 'ES256', publicKey: otherEc.publicKey, privateKey: ec.privateKey }, 'are not a pair'],
    [{ alg: 'ES256', privateKey: ec.publicKey }, 'holds no private key'],
    [{ alg: 'ES256', privateKey: undefined }, 'privateKey is empty'],
    [{ alg: 'ES256', privateKey: ec.privateKey.slice(0, 120) }, 'privateKey cannot be read'],
    [{ alg: 'ES256', privateKey: locked('pkcs8') }, 'Add its passphrase'],
    [{ alg: 'ES256', privateKey: locked('pkcs8'), passphrase: 'hunter22' }, 'does not unlock'],
    [{ alg: 'ES256', privateKey: './keys/private.pem' }, 'Write { file: path }'],
    [{ alg: 'ES256', privateKey: { file: join(folder, 'absent.pem') } }, 'absent.pem (ENOENT)'],
    [{ alg: 'ES256', privateKey: { file: ec.privateKey } }, 'cannot read the file'],
    [{ ...shared, leeway: 'soon' }, 'leeway: "soon" is not a duration'],
    [{ ...shared, audience: '' }, 'audience must be text'],
    [{ ...shared, verifyUntil: '01/02/2030' }, 'verifyUntil must be a Date'],
    [{ jwksUri: 'http://issuer.example/keys' }, 'must use https'],
    [{ alg: 'HS256', secret: inFile(`${secret} \n`) }, 'begins or ends with white space'],
    [{ alg: 'ES256', publicKey: JSON.stringify(ec.jwk()).replace('}', ',}') }, 'must be valid JSON'],
  ])('stops the boot with the reason, and quotes no key (%#)', async (key, reason) => {
    const { message } = await withKeys(key).catch((error) => error);
    expect(message).toContain(reason);
    for (const hidden of ['hunter2', secret.slice(0, 20), ec.privateKey.slice(30, 70)])
      expect(message).not.toContain(hidden);
  });

  it('has no default', () => expect(withKeys()).rejects.toThrow('there is no default'));

  it('reports every faulty key at once', async () => {
    const keys = [
      { ...shared, kid: 'a' },
      { ...shared, kid: 'a' },
      { alg: 'HS256', secret: 'x' },
    ];
    await expect(withKeys(...keys)).rejects.toThrow(/keys\[1] \(a\): an earlier key has the same kid.*\n.*keys\[2]/);
  });
});

describe('the choice of key', () => {
  const segment = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const unsigned = (header) => `${segment(header)}.${segment({ sub: 'u1', exp: inSeconds(60) })}`;

  it('is never left to the token', async () => {
    const tokens = await withKeys({ kid: 'main', alg: 'RS256', publicKey: rsa.publicKey }, { ...shared, kid: 'other' });
    const confused = unsigned({ alg: 'HS256', kid: 'main' });
    const forged = [
      `${unsigned({ alg: 'none' })}.`,
      `${unsigned({ alg: 'RS256', kid: 'main' })}.`,
      `${confused}.${createHmac('sha256', rsa.publicKey).update(confused).digest('base64url')}`,
      await foreignToken({}, { kid: 'main' }),
      await foreignToken({}, { kid: 'unknown' }),
      await foreignToken({}, { kid: 'main', alg: 'PS256', pair: rsa }),
      await foreignToken({}, { pair: ec, jwk: ec.jwk() }),
    ];
    for (const token of forged) await expect(tokens.verify(token)).rejects.toMatchObject({ reason: 'invalid' });
  });

  it('refuses a critical header that it does not know', async () => {
    const input = unsigned({ alg: 'HS256', crit: ['x'], x: 1 });
    const token = `${input}.${createHmac('sha256', secret).update(input).digest('base64url')}`;
    expect(await (await withKeys(shared)).isValid(token)).toBe(false);
  });

  it('tries a key with no kid for a token that has one', async () => {
    expect(await (await withKeys(shared)).isValid(await foreignToken({}, { kid: 'theirs' }))).toBe(true);
  });

  it('signs with the first key that can, and names it by its thumbprint', async () => {
    const keys = [
      { alg: 'RS256', publicKey: rsa.publicKey },
      { ...shared, sign: false },
      { alg: 'ES256', privateKey: ec.privateKey },
    ];
    const token = await (await withKeys(...keys, shared)).issue({ sub: 'u1' });
    expect(headerOf(token)).toMatchObject({ alg: 'ES256', kid: await calculateJwkThumbprint(ec.jwk()) });
  });

  it('rotates without logging anyone out, until the old key is retired', async () => {
    const old = await (await withKeys({ alg: 'ES256', privateKey: ec.privateKey })).issue({ sub: 'u1' }, { ttl: '1d' });
    const tokens = await withKeys(
      { alg: 'ES256', privateKey: otherEc.privateKey },
      { alg: 'ES256', publicKey: ec.publicKey, verifyUntil: new Date(Date.now() + 60_000) },
    );
    expect(await faultsOf(tokens, old)).toEqual([]);
    skipAhead(61);
    expect([await faultsOf(tokens, old), await faultsOf(tokens, tokens.issue({ sub: 'u1' }))]).toEqual([['key'], []]);
  });

  it('answers any text, and any one changed character, with a TokenError', async () => {
    const [tokens, good] = [await withKeys(shared), await foreignToken()];
    const changed = fc
      .tuple(fc.nat(good.length - 2), fc.string({ unit: 'binary', maxLength: 1 }))
      .map(([at, character]) => good.slice(0, at) + character + good.slice(at + 1))
      .filter((token) => token !== good);
    const shaped = fc.tuple(fc.jsonValue(), fc.jsonValue()).map((parts) => `${parts.map(segment).join('.')}.AAAA`);
    const isRefused = (token) => expect(tokens.verify(token)).rejects.toBeInstanceOf(TokenError);
    await fc.assert(fc.asyncProperty(fc.oneof(fc.string(), changed, shaped), isRefused), { seed: 3, numRuns: 500 });
    await isRefused(undefined);
  });
});

describe('claims', () => {
  it.each([
    [{}, { exp: inSeconds(-10), nbf: inSeconds(20), iat: inSeconds(20) }, []],
    [{}, { exp: inSeconds(-31) }, ['exp']],
    [{}, { nbf: inSeconds(600), iat: inSeconds(600) }, ['nbf', 'iat']],
    [{ leeway: 0 }, { exp: inSeconds(-1) }, ['exp']],
    [{}, { sub: undefined, exp: undefined }, ['sub', 'exp']],
    [{}, { sub: '', exp: '9999999999' }, ['sub', 'exp']],
    [{}, { sub: 2 ** 53 }, ['sub']],
    [{ requiredClaims: ['org.id'] }, { sub: undefined, exp: undefined, org: { id: 1 } }, []],
    [{ requiredClaims: ['constructor'] }, {}, ['constructor']],
    [{ issuer: 'a', audience: 'b' }, {}, ['iss', 'aud']],
    [{ issuer: ['a', 'b'], audience: 'api' }, { iss: 'b', aud: ['x', 'api'] }, []],
    [{ issuer: 'a', audience: 'api' }, { iss: ['a'], aud: 'my-api' }, ['iss', 'aud']],
    [{ issuedAfter: '2020-01-01' }, { iat: 1_500_000_000 }, ['iat']],
    [{ issuedAfter: '2020-01-01' }, {}, ['iat']],
    [{ issuedAfter: '2020-01-01' }, { iat: 1_600_000_000 }, []],
  ])('under the rules %j, %j fail %j', async (rules, claims, faults) => {
    expect(await faultsOf(await withKeys({ ...shared, ...rules }), foreignToken(claims))).toEqual(faults);
  });

  it('are held to every constraint at once', async () => {
    const tokens = await withKeys(shared);
    const token = await foreignToken({ jti: 'a', org: { plan: 'free' }, exp: inSeconds(-60) });
    const wrong = { id: 'b', subject: 'u2', claims: { 'org.plan': 'paid' }, check: () => 'Not today.' };
    expect(await faultsOf(tokens, token, wrong)).toEqual(['exp', 'jti', 'sub', 'org.plan', 'check']);
    const right = { id: 'a', subject: 'u1', claims: { org: { plan: 'free' } }, check: async () => true };
    await expect(tokens.verify(token, right)).rejects.toMatchObject({ reason: 'expired' });
    expect(await tokens.isValid(token, { ...right, at: new Date(Date.now() - 120_000) })).toBe(true);
  });

  it('fail a constraint whose expected value is undefined', async () => {
    const constraints = { subject: undefined, claims: { purpose: undefined } };
    expect(await faultsOf(await withKeys(shared), foreignToken(), constraints)).toEqual(['sub', 'purpose']);
  });

  it('reach no check function before the signature holds', async () => {
    const check = jest.fn();
    const forged = foreignToken({}, { key: 'x'.repeat(32) });
    expect(await faultsOf(await withKeys(shared), forged, { check, subject: 'u2' })).toEqual(['signature']);
    expect(check).not.toHaveBeenCalled();
  });

  it.each([{}, { audience: 'api' }])(
    'keep a token with a purpose apart from access tokens, under %j',
    async (rules) => {
      const tokens = await serviceWith(rules);
      const [reset, access] = [
        await tokens.issue({ sub: 'u1' }, { purpose: 'reset' }),
        await tokens.issue({ sub: 'u1' }),
      ];
      const passes = (token) =>
        Promise.all(['reset', 'invite', undefined].map((purpose) => tokens.isValid(token, { purpose })));
      expect([await passes(reset), await passes(access)]).toEqual([
        [true, false, false],
        [false, false, true],
      ]);
    },
  );

  it.each([0, null])('are not signed with the exp %j, which would be left out', async (exp) =>
    expect((await withKeys(shared)).issue({ sub: 'u1', exp })).rejects.toThrow('The claim exp must be a time'),
  );

  it('come from the hooks too', async () => {
    const issuing = {
      ttl: '1h',
      addClaims: async ({ sub }) => ({ shard: `s-${sub}`, sub: 'x' }),
      tokenId: () => 'id-1',
    };
    const claims = claimsOf(await (await serviceWith({ issuing })).issue({ sub: 'u1' }));
    expect(claims).toEqual({ sub: 'u1', shard: 's-u1', jti: 'id-1', iat: expect.any(Number), exp: claims.iat + 3600 });
  });
});

describe('revoking a token', () => {
  it('stops it and no other', async () => {
    const tokens = await serviceWith({ revocations: new InMemorySessionStore() });
    const [revoked, kept] = [await tokens.issue({ sub: 'u1' }), await tokens.issue({ sub: 'u1' })];
    await tokens.revoke(claimsOf(revoked).jti);
    await expect(tokens.verify(revoked)).rejects.toMatchObject({ reason: 'revoked' });
    expect(await tokens.isValid(kept)).toBe(true);
  });

  it('says that it needs a store', async () =>
    expect((await withKeys(shared)).revoke('a')).rejects.toThrow('needs a store'));
});

describe('a key loader', () => {
  const pairs = { a: ec, b: otherEc };
  const load = async ({ claims }) =>
    pairs[claims.tenant] && { kid: '1', alg: 'ES256', publicKey: pairs[claims.tenant].publicKey };

  it("never lets one tenant's key vouch for another tenant", async () => {
    const tokens = await withKeys({ load });
    const faults = (tenant, pair) => faultsOf(tokens, foreignToken({ tenant }, { pair, kid: '1' }));
    expect(await faults('a', ec)).toEqual([]);
    expect(await faults('b', ec)).toEqual(['signature']);
    expect(await faults('b', otherEc)).toEqual([]);
    expect(await faults('c', ec)).toEqual(['key']);
  });

  it("verifies what was issued with a tenant's key", async () => {
    const tokens = await withKeys({ load, issuer: 'us' });
    const key = { kid: '1', alg: 'ES256', privateKey: ec.privateKey };
    expect(await faultsOf(tokens, tokens.issue({ sub: 'u1', tenant: 'a' }, { key: { ...key, issuer: 'us' } }))).toEqual(
      [],
    );
    expect(await faultsOf(tokens, tokens.issue({ sub: 'u1', tenant: 'a' }, { key }))).toEqual(['iss']);
  });

  it('is asked about a token that a local key signed for another issuer', async () => {
    const key = { alg: 'ES256', publicKey: ec.publicKey };
    const tokens = await withKeys({ ...key, issuer: 'a' }, { load: () => ({ ...key, issuer: 'b' }) });
    const faults = (iss) => faultsOf(tokens, foreignToken({ iss }, { pair: ec }));
    expect([await faults('a'), await faults('b'), await faults('c')]).toEqual([[], [], ['iss']]);
  });

  it('is given up on after five seconds', async () => {
    const [tokens, token] = [await withKeys({ load: () => new Promise(() => undefined) }), await foreignToken()];
    jest.useFakeTimers();
    const outcome = tokens.isValid(token).catch((error) => error);
    await jest.advanceTimersByTimeAsync(5000).finally(() => jest.useRealTimers());
    expect(await outcome).toBeInstanceOf(AuthUnavailableError);
  });

  it('gives neither yes nor no when it throws', async () => {
    const tokens = await withKeys({ load: () => Promise.reject(new Error('down')) });
    await expect(tokens.isValid(await foreignToken())).rejects.toBeInstanceOf(AuthUnavailableError);
  });
});

describe('a remote key set', () => {
  let issuer, tokens;
  const isValid = async (kid, pair = ec, header = {}) =>
    tokens.isValid(await foreignToken({}, { kid, pair, ...header }));

  beforeEach(async () => {
    issuer = await startIssuer([ec.jwk({ kid: 'one' })]);
    tokens = await withKeys({ jwksUri: issuer.jwksUri, timeout: '500ms' });
  });
  afterEach(() => issuer.close());

  it('is fetched once for many tokens', async () => {
    expect(await Promise.all([isValid('one'), isValid('one'), isValid(undefined)])).toEqual([true, true, true]);
    expect([await isValid('one'), issuer.requests]).toEqual([true, 1]);
  });

  it('is fetched again for an unknown kid, at a limited rate', async () => {
    await isValid('one');
    issuer.keys.push(otherEc.jwk({ kid: 'two' }));
    expect(await isValid('two', otherEc)).toBe(true);
    issuer.keys.push(otherEc.jwk({ kid: 'three' }));
    for (const kid of ['three', 'x', 'y']) expect(await isValid(kid, otherEc)).toBe(false);
    skipAhead(11);
    expect([await isValid('three', otherEc), await isValid('z'), issuer.requests]).toEqual([true, false, 3]);
  });

  it('drops a withdrawn key when the cache runs out', async () => {
    await isValid('one');
    issuer.keys = [];
    skipAhead(601);
    expect(await isValid('one')).toBe(false);
  });

  const outages = {
    'an error': (_, response) => response.writeHead(500).end(),
    silence: () => undefined,
    'a web page': (_, response) => response.end('<html>'),
    'a redirect': (_, response) => response.writeHead(302, { location: '/keys' }).end(),
    'a huge answer': (_, response) => response.end(JSON.stringify({ keys: [], padding: 'x'.repeat(2 ** 20) })),
  };

  it.each(Object.entries(outages))('keeps the last good set through %s', async (_, answer) => {
    await isValid('one');
    issuer.answer = answer;
    skipAhead(601);
    expect([await isValid('one'), await isValid('one'), issuer.requests]).toEqual([true, true, 2]);
  });

  it('is unavailable until a first fetch succeeds', async () => {
    const { answer } = issuer;
    issuer.answer = outages['an error'];
    await expect(isValid('one')).rejects.toBeInstanceOf(AuthUnavailableError);
    issuer.answer = answer;
    skipAhead(1);
    expect(await isValid('one')).toBe(true);
  });

  it('may be shared by issuers that each have their own entry', async () => {
    const slow = await startIssuer(issuer.keys);
    const { answer } = slow;
    slow.answer = (...exchange) => setTimeout(answer, 50, ...exchange);
    const both = await withKeys({ jwksUri: issuer.jwksUri, issuer: 'a' }, { jwksUri: slow.jwksUri, issuer: 'b' });
    const faults = (claims) => faultsOf(both, foreignToken(claims, { kid: 'one', pair: ec }));
    const all = [];
    for (const claims of [{ iss: 'a' }, { iss: 'b' }, { iss: 'c' }, { iss: 'b', exp: 1 }])
      all.push(await faults(claims));
    slow.close();
    expect(all).toEqual([[], [], ['iss'], ['exp']]);
  });

  it('says so when it holds no key that can be used', async () => {
    const warn = jest.spyOn(Logger.prototype, 'warn');
    issuer.keys = [ec.jwk({ kid: 'one', use: 'enc' })];
    expect(await isValid('one')).toBe(false);
    expect(warn.mock.calls.join()).toContain('none of its 1 keys is a strong public key');
  });

  it('uses no secret, and no key that is meant for encryption', async () => {
    const oct = { kid: 'oct', kty: 'oct', alg: 'HS256', k: Buffer.from(secret).toString('base64url') };
    issuer.keys = [null, oct, ec.jwk({ kid: 'enc', use: 'enc' }), rsa.jwk({ kid: 'rsa' })];
    expect(await tokens.isValid(await foreignToken({}, { kid: 'oct' }))).toBe(false);
    expect(await isValid('enc')).toBe(false);
    expect([await isValid('rsa', rsa, { alg: 'RS256' }), await isValid('rsa', rsa, { alg: 'PS256' })]).toEqual([
      true,
      false,
    ]);
  });
});
