import { toMilliseconds } from '../../../support/src/index.js';
import type { ClaimMapping } from '../tokens/caller.js';
import { bindingClaims } from '../tokens/cookie-binding.js';
import type { TokenService } from '../tokens/token.service.js';
import { bindingOf, formatRefreshToken, type RefreshToken } from './refresh-token.js';
import type { Session } from './session.js';
import type { SessionOptions } from './session-options.js';
import { SessionTokens } from './session-tokens.js';
import type { SessionUser } from './user-provider.js';

/** Knows a session's lifetimes, and makes its tokens. */
export class SessionIssuer {
  readonly reuseGrace: number;
  private readonly accessTtl: number;
  private readonly refreshTtl: number;
  private readonly absoluteTtl: number;

  constructor(
    private readonly options: SessionOptions,
    private readonly tokens: TokenService,
    private readonly mapping: ClaimMapping,
    private readonly bindingCookie: string | undefined,
  ) {
    const lifetime = (name: 'accessTtl' | 'refreshTtl' | 'absoluteTtl', fallback: string) => {
      const milliseconds = toMilliseconds(options[name] ?? fallback, `sessions.${name}`);
      if (milliseconds < 1000) throw new Error(`sessions.${name} must be at least one second.`);
      return milliseconds;
    };
    this.accessTtl = lifetime('accessTtl', '15m');
    this.refreshTtl = lifetime('refreshTtl', '14d');
    this.absoluteTtl = lifetime('absoluteTtl', '90d');
    this.reuseGrace = toMilliseconds(options.reuseGrace ?? 10, 'sessions.reuseGrace');
  }

  expiryOf({ createdAt, lastUsedAt }: Pick<Session, 'createdAt' | 'lastUsedAt'>): number {
    return Math.min(lastUsedAt + this.refreshTtl, createdAt + this.absoluteTtl);
  }

  /** Lifetimes that were shortened since the session was stored apply to it too. */
  isLive(session: Session, now: number): boolean {
    return now < Math.min(session.expiresAt, this.expiryOf(session));
  }

  async issue(user: SessionUser, session: Session, refresh: RefreshToken, now: number): Promise<SessionTokens> {
    const refreshExpiresIn = Math.ceil((session.expiresAt - now) / 1000);
    const expiresIn = Math.min(Math.ceil(this.accessTtl / 1000), refreshExpiresIn);
    const binding = this.bindingCookie && bindingOf(refresh);
    const iat = Math.floor(now / 1000);
    const accessToken = await this.tokens.issue({
      ...this.mapping.toClaims(user, { ...(await this.options.addClaims?.(user)) }),
      ...(binding && bindingClaims(this.bindingCookie!, binding)),
      sid: session.id,
      iat,
      exp: iat + expiresIn,
    });
    const secrets = { accessToken, refreshToken: formatRefreshToken(refresh), binding, user };
    return new SessionTokens(session.id, expiresIn, refreshExpiresIn, secrets);
  }
}
