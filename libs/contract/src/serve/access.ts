import { type AccessRule, BEARER, type SchemeDemand } from '../../../auth/src/guard/access-rule.js';
import type { AuthScheme } from '../../../auth/src/guard/auth-scheme.js';
import type { SecurityScheme } from '../document/openapi.js';
import type { ContractOperation } from '../model/contract.js';
import type { ServedContract } from './loaded-contracts.js';

/** What an app has for recognising callers. */
export interface Checkers {
  /** Whether it imports `JwtAuthModule`. */
  readonly hasTokens: boolean;
  readonly providers: readonly AuthScheme[];
}

const isBearer = ({ type, scheme }: SecurityScheme): boolean =>
  type === 'oauth2' || type === 'openIdConnect' || (type === 'http' && scheme?.toLowerCase() === 'bearer');

/** Turns one document's `security` into the rules that the guard enforces. */
export class ContractAccess {
  constructor(
    private readonly contract: ServedContract,
    private readonly checkers: Checkers,
  ) {}

  /** An alternative with a scheme that nothing checks is left out. With none left, nobody gets in. */
  ruleOf({ security }: ContractOperation): AccessRule {
    if (security.length === 0) return { optional: true, anyOf: this.checkers.hasTokens ? [[{ scheme: BEARER }]] : [] };
    const alternatives = security.map((requirement) => Object.entries(requirement));
    return {
      optional: alternatives.some((schemes) => schemes.length === 0),
      anyOf: alternatives
        .filter((schemes) => schemes.length > 0 && schemes.every(([name]) => this.checkerOf(name)))
        .map((schemes) => schemes.map(([name, scopes]) => this.demandOf(name, scopes))),
    };
  }

  /** The query parameters that carry an operation's credentials. */
  queryKeysOf({ security }: ContractOperation): string[] {
    const schemes = security.flatMap(Object.keys).map((name) => this.schemeNamed(name));
    return schemes.filter((scheme) => scheme.in === 'query').map(({ name }) => String(name));
  }

  /** One for each scheme that is used and that nothing checks. */
  warnings(): string[] {
    const { file, operations } = this.contract;
    const usedBy = ({ security }: ContractOperation): string[] => security.flatMap(Object.keys);
    const isClosed = ({ optional, anyOf }: AccessRule): boolean => !optional && anyOf.length === 0;
    const unchecked = [...new Set(operations.flatMap(usedBy))].filter((name) => !this.checkerOf(name));
    return unchecked.map((name) => {
      const closed = operations.filter((it) => usedBy(it).includes(name) && isClosed(this.ruleOf(it)));
      const effect =
        closed.length > 0 ? `these answer 401: ${closed.map(({ id }) => id).join(', ')}` : 'it lets nobody in';
      const cure = this.isToken(name)
        ? 'Import JwtAuthModule.forRoot()'
        : 'Add a provider of that name that extends AuthScheme';
      return `${file}: nothing checks the security scheme "${name}", so ${effect}. ${cure}.`;
    });
  }

  /** The user's provider comes first. */
  private checkerOf(name: string): string | undefined {
    const { providers, hasTokens } = this.checkers;
    // To the guard, the name "bearer" always means the token.
    if (name !== BEARER && providers.some((provider) => provider.name === name)) return name;
    return hasTokens && this.isToken(name) ? BEARER : undefined;
  }

  private isToken(name: string): boolean {
    return isBearer(this.schemeNamed(name)) || (this.contract.options.tokenSchemes?.includes(name) ?? false);
  }

  private schemeNamed(name: string): SecurityScheme {
    return this.contract.document.components!.securitySchemes![name];
  }

  private demandOf(name: string, scopes: readonly string[]): SchemeDemand {
    const { scopesAsRoles = false } = this.contract.options;
    const rolesFor = (scope: string): string[] => {
      if (typeof scopesAsRoles === 'boolean') return scopesAsRoles ? [scope] : [];
      return Object.hasOwn(scopesAsRoles, scope) ? [scopesAsRoles[scope]].flat() : [];
    };
    return {
      scheme: this.checkerOf(name)!,
      scopes: scopes.filter((scope) => rolesFor(scope).length === 0),
      roles: scopes.map(rolesFor).filter((roles) => roles.length > 0),
    };
  }
}
