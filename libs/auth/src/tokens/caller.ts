import { isSubject } from './claim-rules.js';
import { type ClaimPath, type Claims, readClaim, withClaim } from './claims.js';

/** Where a token keeps its subject, roles and scopes. */
export interface ClaimNames {
  /** Default: `sub`. */
  subject?: ClaimPath;
  /** A list, or one role as text. Default: `roles`. */
  roles?: ClaimPath;
  /** Text with spaces between the scopes, or a list. Default: `scope`. */
  scopes?: ClaimPath;
}

/** The user as the claims describe them: every claim, and these three under fixed names. */
export interface AuthUser extends Claims {
  /** The subject. Empty if the key does not require one and the token has none. */
  readonly id: string;
  /** With the roles that the hierarchy implies. */
  readonly roles: readonly string[];
  readonly scopes: readonly string[];
}

/** Who is calling, by whichever scheme. */
export interface Caller {
  readonly claims: Claims;
  readonly user: AuthUser;
}

/** Translates between claims and the subject, roles and scopes in them. */
export class ClaimMapping {
  readonly subject: ClaimPath;
  private readonly roles: ClaimPath;
  private readonly scopes: ClaimPath;
  private readonly implied: Map<string, readonly string[]>;

  constructor(names: ClaimNames = {}, hierarchy: Record<string, readonly string[]> = {}) {
    this.subject = names.subject ?? 'sub';
    this.roles = names.roles ?? 'roles';
    this.scopes = names.scopes ?? 'scope';
    this.implied = new Map(Object.entries(hierarchy).map(([role, lower]) => [role, [lower].flat()]));
  }

  toCaller(claims: Claims): Caller {
    const subject = readClaim(claims, this.subject);
    const scopes = readClaim(claims, this.scopes);
    const user = {
      ...claims,
      id: isSubject(subject) ? String(subject) : '',
      roles: Object.freeze(this.withImplied(textsOf(readClaim(claims, this.roles)))),
      scopes: Object.freeze(textsOf(typeof scopes === 'string' ? scopes.split(' ') : scopes)),
    };
    return { claims, user };
  }

  toClaims(user: { id: string | number; roles?: readonly string[]; scopes?: readonly string[] }, base: Claims): Claims {
    let claims = withClaim(base, this.subject, String(user.id));
    if (user.roles) claims = withClaim(claims, this.roles, user.roles);
    if (user.scopes) claims = withClaim(claims, this.scopes, user.scopes.join(' '));
    return claims;
  }

  private withImplied(roles: string[]): string[] {
    if (this.implied.size === 0) return roles;
    // A set's loop also visits what is added on the way, once, so a cycle ends.
    const all = new Set(roles);
    for (const role of all) this.implied.get(role)?.forEach((lower) => all.add(lower));
    return [...all];
  }
}

function textsOf(value: unknown): string[] {
  return (Array.isArray(value) ? value : [value]).filter((item) => typeof item === 'string' && item !== '');
}
