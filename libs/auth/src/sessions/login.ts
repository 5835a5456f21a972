import { LoginFailedEvent, type Publish } from '../events.js';
import { type LoginThrottle, ThrottledError } from '../passwords/login-throttle.js';
import { PasswordCheck } from '../passwords/password-check.js';
import type { PasswordHasher } from '../passwords/password-hasher.js';
import { TokenError } from '../tokens/token.error.js';
import type { IdentityProvider } from './identity-provider.js';
import type { SessionClient } from './session.js';
import type { SessionKeeper } from './session-keeper.js';
import { SessionRefusedError } from './session-refused.error.js';
import type { SessionTokens } from './session-tokens.js';
import type { UserProvider } from './user-provider.js';

interface LoginParts {
  readonly keeper: SessionKeeper;
  readonly users: UserProvider;
  readonly hasher: PasswordHasher;
  readonly throttle: LoginThrottle | undefined;
  readonly identityProviders: ReadonlyMap<string, IdentityProvider>;
  readonly publish: Publish;
}

/** The ways from credentials to a session. */
export class Login {
  private readonly passwords: PasswordCheck;

  constructor(private readonly parts: LoginParts) {
    this.passwords = new PasswordCheck(parts.users, parts.hasher);
  }

  withPassword(username: string, password: string, client: SessionClient): Promise<SessionTokens> {
    const { keeper, throttle } = this.parts;
    return this.reporting(client, async () => {
      const check = () => this.passwords.run(username, password);
      const proof = await (throttle ? throttle.guard(username, client.address, check) : check());
      const tokens = await keeper.start(proof.user, client, () => this.passwords.stillHolds(proof));
      await this.passwords.rehashIfDue(proof);
      return tokens;
    });
  }

  withIdentity(
    provider: string,
    token: string,
    nonce: string | undefined,
    client: SessionClient,
  ): Promise<SessionTokens> {
    const { keeper, users, identityProviders } = this.parts;
    return this.reporting(client, async () => {
      const identity = await identityProviders.get(provider)?.verify(token, { nonce });
      if (!identity) throw new SessionRefusedError('invalid');
      const user = await users.findByIdentity!({ ...identity, provider });
      if (!user) throw new SessionRefusedError('not-found');
      return keeper.start(user, client);
    });
  }

  private async reporting(client: SessionClient, login: () => Promise<SessionTokens>): Promise<SessionTokens> {
    try {
      return await login();
    } catch (thrown) {
      const error = thrown instanceof TokenError ? new SessionRefusedError(thrown.reason) : thrown;
      const { publish } = this.parts;
      if (error instanceof SessionRefusedError)
        publish(new LoginFailedEvent(error.reason, error.userId, client.address));
      if (error instanceof ThrottledError) publish(new LoginFailedEvent('throttled', undefined, client.address));
      throw error;
    }
  }
}
