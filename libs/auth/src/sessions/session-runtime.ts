import type { Type } from '@nestjs/common';
import type { ModuleRef } from '@nestjs/core';
import type { Publish } from '../events.js';
import { LoginThrottle } from '../passwords/login-throttle.js';
import type { PasswordHasher } from '../passwords/password-hasher.js';
import type { RevocationWatch } from '../stores/revocation-watch.js';
import type { SessionStore } from '../stores/session-store.js';
import type { ClaimMapping } from '../tokens/caller.js';
import type { TokenService } from '../tokens/token.service.js';
import type { IdentityProvider } from './identity-provider.js';
import { Login } from './login.js';
import { Refresher } from './refresher.js';
import { SessionCookies } from './session-cookies.js';
import { SessionIssuer } from './session-issuer.js';
import { SessionKeeper } from './session-keeper.js';
import type { SessionOptions } from './session-options.js';
import type { UserProvider } from './user-provider.js';

interface SharedParts {
  readonly revocations: RevocationWatch;
  readonly tokens: TokenService;
  readonly mapping: ClaimMapping;
  readonly hasher: PasswordHasher;
  readonly publish: Publish;
}

/** The parts that only an app with the option `sessions` has. */
export class SessionRuntime {
  readonly cookies: SessionCookies | undefined;
  readonly keeper: SessionKeeper;
  readonly refresher: Refresher;
  login!: Login;
  private users!: UserProvider;

  constructor(
    private readonly options: SessionOptions,
    readonly store: SessionStore,
    private readonly shared: SharedParts,
  ) {
    const { revocations, tokens, mapping, publish } = shared;
    this.cookies = options.cookies && new SessionCookies(options.cookies);
    const issuer = new SessionIssuer(options, tokens, mapping, this.cookies?.nameOf('binding'));
    this.keeper = new SessionKeeper(store, revocations, issuer, publish, options.maxPerUser);
    this.refresher = new Refresher(store, this.keeper, issuer, (id) => this.users.findById(id), publish);
  }

  /** Finds the app's own providers. They may inject our services, so they exist only after those do. */
  async connect(moduleRef: ModuleRef): Promise<void> {
    const { users, throttle = {} } = this.options;
    this.users = await resolve(users, moduleRef);
    const identityProviders = new Map<string, IdentityProvider>();
    for (const [name, provider] of Object.entries(this.options.identityProviders ?? {})) {
      identityProviders.set(name, await resolve(provider, moduleRef));
    }
    assertMethods(this.users, identityProviders.size > 0);
    this.login = new Login({
      keeper: this.keeper,
      users: this.users,
      hasher: this.shared.hasher,
      throttle: throttle ? new LoginThrottle(this.store, throttle) : undefined,
      identityProviders,
      publish: this.shared.publish,
    });
  }
}

async function resolve<T extends object>(provided: T | Type<T>, moduleRef: ModuleRef): Promise<T> {
  if (typeof provided !== 'function') return provided;
  try {
    return moduleRef.get(provided, { strict: false });
  } catch {
    return moduleRef.create(provided as Type<T>);
  }
}

function assertMethods(users: UserProvider | undefined, hasIdentityProviders: boolean): void {
  const needed: (keyof UserProvider)[] = ['findByUsername', 'findById'];
  if (hasIdentityProviders) needed.push('findByIdentity');
  const missing = needed.filter((method) => typeof users?.[method] !== 'function');
  if (missing.length > 0) throw new Error(`sessions.users needs the method ${missing.join(' and ')}.`);
}
