import { Logger, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import type { DiscoveryService, ModuleRef } from '@nestjs/core';
import { eventPublisher } from './event-publisher.js';
import { AuthScheme } from './guard/auth-scheme.js';
import { CrossSiteCheck } from './guard/cross-site.js';
import { Gate } from './guard/gate.js';
import { TokenScheme } from './guard/token-scheme.js';
import { DEFAULT_SOURCE, type TokenReader, tokenTypeOf, toTokenReader } from './guard/token-source.js';
import type { JwtAuthOptions } from './jwt-auth-options.js';
import type { KeyRing } from './keys/key-ring.js';
import { Argon2Hasher } from './passwords/argon2-hasher.js';
import type { PasswordHasher } from './passwords/password-hasher.js';
import type { SessionCookies } from './sessions/session-cookies.js';
import { SessionRuntime } from './sessions/session-runtime.js';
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
  readonly hasher: PasswordHasher;
  readonly gate: Gate;
  readonly mapping: ClaimMapping;
  readonly crossSite: CrossSiteCheck;
  readonly cookies: SessionCookies | undefined;
  readonly readers: readonly TokenReader[];
  /** The word before the token in `Authorization`. */
  readonly tokenType: string;
  private readonly rawStore: SessionStore | undefined;
  private readonly sessionRuntime: SessionRuntime | undefined;

  constructor(
    readonly options: JwtAuthOptions,
    readonly keys: KeyRing,
    private readonly moduleRef: ModuleRef,
    discovery: DiscoveryService,
  ) {
    assertConsistent(options, keys);
    const publish = eventPublisher(moduleRef);
    this.rawStore = options.sessions ? (options.sessions.store ?? new InMemorySessionStore()) : options.revocations;
    const store = this.rawStore && failClosed(this.rawStore);
    const revocations = store && new RevocationWatch(store);

    this.mapping = new ClaimMapping(options.claimNames, options.roleHierarchy);
    const verifier = new TokenVerifier(keys, this.mapping, revocations, options.cacheSize ?? 5000);
    this.tokens = new TokenService(keys, verifier, revocations, options.issuing);
    this.hasher = options.sessions?.hasher ?? new Argon2Hasher();
    if (options.sessions && store && revocations) {
      const { tokens, mapping, hasher } = this;
      this.sessionRuntime = new SessionRuntime(options.sessions, store, {
        revocations,
        tokens,
        mapping,
        hasher,
        publish,
      });
    }
    this.cookies = this.sessionRuntime?.cookies;

    const sources = [options.tokenFrom ?? DEFAULT_SOURCE].flat();
    this.tokenType = tokenTypeOf(sources);
    this.readers = sources.map(toTokenReader);
    this.crossSite = new CrossSiteCheck(options.trustedOrigins);
    const browser =
      this.cookies?.mode === 'tokens' ? { cookies: this.cookies, refresher: this.sessions.refresher } : undefined;
    this.gate = new Gate({
      tokens: new TokenScheme(this.readers, verifier, this.crossSite, browser),
      tokenType: this.tokenType,
      mapping: this.mapping,
      schemes: () => schemesIn(discovery),
      loadUser: options.loadUser?.bind(options),
      publish,
    });
  }

  get sessions(): SessionRuntime {
    if (!this.sessionRuntime) throw new Error('SessionService needs the option "sessions" of JwtAuthModule.');
    return this.sessionRuntime;
  }

  async onModuleInit(): Promise<void> {
    await this.sessionRuntime?.connect(this.moduleRef);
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

function schemesIn(discovery: DiscoveryService): AuthScheme[] {
  const instances = new Set<unknown>(discovery.getProviders().map(({ instance }) => instance));
  return [...instances].filter((instance) => instance instanceof AuthScheme);
}

function assertConsistent({ sessions, revocations }: JwtAuthOptions, keys: KeyRing): void {
  if (!sessions) return;
  const key = keys.signingKey();
  if (!key) throw new Error('sessions needs a key that can sign. Give one a privateKey or a secret.');
  if (!key.rules.checkSessions) {
    throw new Error(
      'With checkSessions: false on the key that signs, no logout would count. Set it on other keys only.',
    );
  }
  if (revocations) throw new Error('With sessions, revocations go to sessions.store. Remove the option "revocations".');
}
