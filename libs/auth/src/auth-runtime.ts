import { Logger, type OnApplicationShutdown, type OnModuleInit, type Type } from '@nestjs/common';
import type { DiscoveryService, ModuleRef } from '@nestjs/core';
import { EventBus } from '@nestjs/cqrs';
import type { Publish } from './events.js';
import { AuthScheme } from './guard/auth-scheme.js';
import { CrossSiteCheck } from './guard/cross-site.js';
import { Gate } from './guard/gate.js';
import { TokenScheme } from './guard/token-scheme.js';
import { DEFAULT_SOURCE, type TokenReader, toTokenReader } from './guard/token-source.js';
import type { JwtAuthOptions } from './jwt-auth-options.js';
import type { KeyRing } from './keys/key-ring.js';
import { Argon2Hasher } from './passwords/argon2-hasher.js';
import { LoginThrottle } from './passwords/login-throttle.js';
import type { PasswordHasher } from './passwords/password-hasher.js';
import type { IdentityProvider } from './sessions/identity-provider.js';
import { Login } from './sessions/login.js';
import { SessionService } from './sessions/session.service.js';
import { SessionCookies } from './sessions/session-cookies.js';
import { SessionIssuer } from './sessions/session-issuer.js';
import type { SessionOptions } from './sessions/session-options.js';
import type { UserProvider } from './sessions/user-provider.js';
import { failClosed } from './stores/fail-closed.js';
import { InMemorySessionStore } from './stores/in-memory-session.store.js';
import { RevocationWatch } from './stores/revocation-watch.js';
import type { SessionStore } from './stores/session-store.js';
import { ClaimMapping } from './tokens/caller.js';
import { TokenService } from './tokens/token.service.js';
import { TokenVerifier } from './tokens/token-verifier.js';

/** Builds the module's parts from its options, and opens and closes them with the app. */
export class AuthRuntime implements OnModuleInit, OnApplicationShutdown {
  readonly tokens: TokenService;
  readonly sessions: SessionService;
  readonly hasher: PasswordHasher;
  readonly gate: Gate;
  readonly mapping: ClaimMapping;
  readonly crossSite: CrossSiteCheck;
  readonly cookies: SessionCookies | undefined;
  readonly readers: readonly TokenReader[];
  /** The word before the token in `Authorization`. */
  readonly tokenType: string;
  /** Set at `onModuleInit`, when the app's own providers exist. */
  login!: Login;
  private users!: UserProvider;
  private readonly rawStore: SessionStore | undefined;
  private readonly store: SessionStore | undefined;
  private eventBus: EventBus | undefined;

  constructor(
    readonly options: JwtAuthOptions,
    readonly keys: KeyRing,
    private readonly moduleRef: ModuleRef,
    discovery: DiscoveryService,
  ) {
    const { sessions } = options;
    assertConsistent(options, keys);
    this.rawStore = sessions ? (sessions.store ?? new InMemorySessionStore()) : options.revocations;
    this.store = this.rawStore && failClosed(this.rawStore);
    const revocations = this.store && new RevocationWatch(this.store);
    const mapping = (this.mapping = new ClaimMapping(options.claimNames, options.roleHierarchy));
    const verifier = new TokenVerifier(keys, mapping, revocations, options.cacheSize ?? 5000);
    this.tokens = new TokenService(keys, verifier, revocations, options.issuing);
    this.hasher = sessions?.hasher ?? new Argon2Hasher();
    this.cookies = sessions?.cookies && new SessionCookies(sessions.cookies);
    this.sessions = new SessionService(
      sessions && {
        store: this.store!,
        revocations: revocations!,
        issuer: new SessionIssuer(sessions, this.tokens, mapping, this.cookies?.nameOf('binding')),
        users: () => this.users,
        publish: this.publish,
        maxPerUser: sessions.maxPerUser ?? Infinity,
      },
    );

    const sources = [options.tokenFrom ?? DEFAULT_SOURCE].flat();
    const schemeWords = sources.map((source) =>
      typeof source === 'object' && 'header' in source ? source.scheme : undefined,
    );
    this.tokenType = schemeWords.find(Boolean) ?? 'Bearer';
    this.readers = sources.map(toTokenReader);
    this.crossSite = new CrossSiteCheck(options.trustedOrigins);
    const browser = this.cookies?.mode === 'tokens' ? { cookies: this.cookies, sessions: this.sessions } : undefined;
    this.gate = new Gate({
      tokens: new TokenScheme(this.readers, verifier, this.crossSite, browser),
      tokenType: this.tokenType,
      mapping,
      schemes: () =>
        [...new Set(discovery.getProviders().map(({ instance }) => instance))].filter((it) => it instanceof AuthScheme),
      loadUser: options.loadUser?.bind(options),
      publish: this.publish,
    });
  }

  async onModuleInit(): Promise<void> {
    if (this.options.sessions) await this.prepareLogin(this.options.sessions);
    await this.rawStore?.open?.();
    for (const warning of this.warnings()) new Logger('JwtAuth').warn(warning);
  }

  async onApplicationShutdown(): Promise<void> {
    await this.rawStore?.close?.();
  }

  async purge(): Promise<{ store: string; count: number } | undefined> {
    if (!this.rawStore || this.rawStore instanceof InMemorySessionStore) return undefined;
    await this.rawStore.open?.();
    return { store: 'Sessions', count: await this.rawStore.purge() };
  }

  private readonly publish: Publish = (event) => {
    this.eventBus ??= this.moduleRef.get<EventBus, EventBus>(EventBus, { strict: false });
    this.eventBus.publish(event);
  };

  private async prepareLogin({ users, identityProviders = {}, throttle = {} }: SessionOptions): Promise<void> {
    this.users = await this.resolve(users);
    const providers = new Map<string, IdentityProvider>();
    for (const [name, provider] of Object.entries(identityProviders)) providers.set(name, await this.resolve(provider));
    const needed = [
      'findByUsername',
      'findById',
      ...(providers.size > 0 ? (['findByIdentity'] as const) : []),
    ] as const;
    const missing = needed.filter((method) => typeof this.users?.[method] !== 'function');
    if (missing.length > 0) throw new Error(`sessions.users needs the method ${missing.join(' and ')}.`);
    this.login = new Login({
      sessions: this.sessions,
      users: this.users,
      hasher: this.hasher,
      throttle: throttle ? new LoginThrottle(this.store!, throttle) : undefined,
      identityProviders: providers,
      publish: this.publish,
    });
  }

  private async resolve<T extends object>(provided: T | Type<T>): Promise<T> {
    if (typeof provided !== 'function') return provided;
    try {
      return this.moduleRef.get(provided, { strict: false });
    } catch {
      return this.moduleRef.create(provided as Type<T>);
    }
  }

  private *warnings(): Iterable<string> {
    if (this.rawStore instanceof InMemorySessionStore && process.env.NODE_ENV === 'production') {
      yield (
        'Sessions are kept in memory: a restart logs everyone out, and other instances do not know them. ' +
        'Set sessions.store to a store from nest-command-api/sql or nest-command-api/redis.'
      );
    }
    for (const [index, key] of this.options.keys.entries()) {
      if (!('jwksUri' in key) || (key.audience ?? this.options.audience)) continue;
      yield `keys[${index}] has no audience, so tokens that its issuer made for other apps are accepted. Set audience.`;
    }
  }
}

function assertConsistent({ sessions, revocations }: JwtAuthOptions, keys: KeyRing): void {
  if (!sessions) return;
  if (!keys.signingKey()) throw new Error('sessions needs a key that can sign. Give one a privateKey or a secret.');
  if (revocations) throw new Error('With sessions, revocations go to sessions.store. Remove the option "revocations".');
  const { maxPerUser = Infinity } = sessions;
  if (maxPerUser < 1 || Math.floor(maxPerUser) !== maxPerUser)
    throw new Error('sessions.maxPerUser must be a whole number from 1.');
}
