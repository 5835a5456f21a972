import type { OperationAdditions, ProblemType } from '../../../core/src/index.js';
import { UNAVAILABLE } from '../../../support/src/index.js';
import type { AuthRuntime } from '../auth-runtime.js';
import { type AccessRule, BEARER, type SchemeDemand } from './access-rule.js';
import type { SecurityScheme } from './auth-scheme.js';
import { FORBIDDEN, UNAUTHORIZED } from './refusals.js';

type Requirement = Record<string, readonly string[]>;

const PASSWORD = 'password';

/** Says in OpenAPI's terms what an access rule enforces. */
export class AccessDescriber {
  /** Each place that the token can be in is a scheme of its own. */
  private readonly tokenSchemes: Record<string, SecurityScheme> = {};

  /** `tokenUrl` is asked only when the document is written, since the app's prefix is set after boot. */
  constructor(
    private readonly runtime: AuthRuntime,
    tokenUrl: (() => string) | undefined,
  ) {
    const cookie = runtime.cookies?.nameOf('access');
    const places = runtime.readers.flatMap(({ securityScheme }) => securityScheme ?? []);
    if (places.length === 0) places.push({ type: 'http', scheme: 'bearer', bearerFormat: 'JWT' });
    if (cookie) places.push({ type: 'apiKey', in: 'cookie', name: cookie });
    for (const [index, scheme] of places.entries()) {
      const name =
        index === 0 ? BEARER : BEARER + String(scheme.in ?? 'header').replace(/./, (first) => first.toUpperCase());
      this.tokenSchemes[name in this.tokenSchemes ? name + index : name] = scheme;
    }
    // Swagger UI sends what it gets from a login as a bearer token, and in no other way.
    if (!tokenUrl || !places.some(({ type }) => type === 'http')) return;
    const flow = {
      get tokenUrl() {
        return tokenUrl();
      },
      scopes: {},
    };
    this.tokenSchemes[PASSWORD] = {
      type: 'oauth2',
      description: 'Log in. Leave the client fields empty.',
      flows: { password: flow },
    };
  }

  describe(rule: AccessRule, method: string, bindsCaller: boolean): OperationAdditions {
    if (rule.optional && (!bindsCaller || rule.anyOf.length === 0)) return { security: [], access: 'public' };
    const schemes = rule.anyOf
      .flat()
      .map(({ scheme }) =>
        scheme === BEARER ? this.tokenSchemes : { [scheme]: this.runtime.gate.schemeNamed(scheme).securityScheme },
      );
    return {
      security: [...rule.anyOf.flatMap((demands) => this.requirementsOf(demands)), ...(rule.optional ? [{}] : [])],
      access: rule.optional ? 'public' : rule.anyOf.map(accessOf).join(' | ') || 'nobody',
      securitySchemes: Object.assign({}, ...schemes),
      problems: rule.optional ? [] : this.problemsOf(rule, method),
    };
  }

  private requirementsOf([first, ...others]: readonly SchemeDemand[]): Requirement[] {
    const rest = Object.fromEntries(others.map(({ scheme, scopes = [] }) => [scheme, scopes]));
    const names = first.scheme === BEARER ? Object.keys(this.tokenSchemes) : [first.scheme];
    // A login asks for no scopes: the user has those that they have.
    return names.map((name) => ({
      [name]: first.scheme === BEARER && name === PASSWORD ? [] : (first.scopes ?? []),
      ...rest,
    }));
  }

  private problemsOf({ anyOf }: AccessRule, method: string): ProblemType[] {
    const { sessions, revocations, keys } = this.runtime.options;
    const takesToken = anyOf.flat().some(({ scheme }) => scheme === BEARER);
    const takesCookie = takesToken && Object.values(this.tokenSchemes).some((scheme) => scheme.in === 'cookie');
    const needs = new Set(anyOf.map(needsOf).filter(Boolean));
    const reasons = [
      ...(needs.size > 0 ? [`Needs ${[...needs].join(', or ')}.`] : []),
      ...(takesCookie && !['GET', 'HEAD', 'OPTIONS'].includes(method)
        ? ['A cookie counts only from a trusted origin.']
        : []),
    ];
    const canBeDown = sessions || revocations || keys.some((key) => 'jwksUri' in key || 'load' in key);
    return [
      UNAUTHORIZED,
      ...(reasons.length > 0 ? [{ ...FORBIDDEN, description: reasons.join(' ') }] : []),
      ...(takesToken && canBeDown ? [UNAVAILABLE] : []),
    ];
  }
}

function accessOf(demands: readonly SchemeDemand[]): string {
  const words = demands.flatMap(({ scheme, roles = [], scopes = [] }) => [
    scheme,
    ...roles.map((anyOf) => `role ${anyOf.join(' or ')}`),
    ...scopes.map((scope) => `scope ${scope}`),
  ]);
  return words.join(', ');
}

function needsOf(demands: readonly SchemeDemand[]): string {
  const each = demands.flatMap(({ roles = [], scopes = [] }) => [
    ...roles.map((anyOf) => `the role ${anyOf.join(' or ')}`),
    ...scopes.map((scope) => `the scope ${scope}`),
  ]);
  return each.join(' and ');
}
