import type { INestApplication } from '@nestjs/common';
import type { LocalKey } from '../../../auth/src/index.js';
import type { RequestHeaders } from './exchange.js';

/** Who a request comes from. */
export interface TestUser {
  /** The token's subject. Default `'test-user'`. */
  id?: string | number;
  roles?: readonly string[];
  scopes?: readonly string[];
  /** Further claims of the token. */
  claims?: Readonly<Record<string, unknown>>;
}

export interface CredentialOptions {
  /** Signs the tokens of `as()`, for an app that has only the public half of this key. Default: the app's own. */
  key?: LocalKey;
  /** Gives the headers of a user, in place of a token from `JwtAuthModule`. */
  headersOf?: (user: TestUser) => RequestHeaders | Promise<RequestHeaders>;
}

/** A real token, with its claims named and sent as the app expects them. No guard is switched off. */
export async function credentialsOf(
  user: TestUser,
  app: INestApplication,
  { key, headersOf }: CredentialOptions,
): Promise<RequestHeaders> {
  if (headersOf) return headersOf(user);
  const { AuthRuntime } = await import('../../../auth/src/auth-runtime.js');
  let auth: InstanceType<typeof AuthRuntime>;
  try {
    auth = app.get(AuthRuntime);
  } catch (cause) {
    throw new Error('as() needs JwtAuthModule. For another guard, give createTestClient "headersOf".', { cause });
  }
  if (!key && !auth.keys.signingKey()) {
    throw new Error('No key of the app can sign. Give createTestClient the private half of one, as "key".');
  }
  const { id = 'test-user', roles, scopes, claims } = user;
  const token = await auth.tokens.issue(auth.mapping.toClaims({ id, roles, scopes }, { ...claims }), { key });

  for (const source of [auth.options.tokenFrom ?? { header: 'Authorization', scheme: 'Bearer' }].flat()) {
    if ('header' in source) return { [source.header]: source.scheme ? `${source.scheme} ${token}` : token };
    // Without the header, a request with a cookie could be forged, and is refused.
    if ('cookie' in source) return { cookie: `${source.cookie}=${token}`, 'x-requested-with': 'test' };
  }
  throw new Error('The app reads its token from no known header or cookie. Give createTestClient "headersOf".');
}
