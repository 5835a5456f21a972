// For operations whose rule comes from a document, and not from decorators.

import type { ExecutionContext } from '@nestjs/common';
import type { Operation, OperationAdditions } from '../../../core/src/index.js';
import { ClaimMapping } from '../tokens/caller.js';
import { type AccessRule, layersOf, toAccessRule } from './access-rule.js';
import type { AuthScheme } from './auth-scheme.js';
import { callerOf, type Check, Gate, markChecked } from './gate.js';
import { problem, UNAUTHORIZED } from './refusals.js';

// By the operation's options, because one class may serve several apps or operations under different rules.
const supplied = new WeakMap<object, AccessRule>();

export function supplyAccess(options: Operation['options'], rule: AccessRule): void {
  supplied.set(options, rule);
}

/** Decorators can add roles and scopes to a supplied rule, but can never loosen it. */
export function accessRuleOf({ message, options }: Operation): AccessRule {
  const [rule, layers] = [supplied.get(options), layersOf(message)];
  if (rule && !rule.optional && layers.some(({ optional, anyOf }) => optional || anyOf)) {
    throw new Error(
      'its document says who may call it. Remove @Public, @Schemes and @Access, and change the document.',
    );
  }
  return toAccessRule(rule ? [rule, ...layers] : layers);
}

/** The guard that runs `check`, and the caller that it finds. */
export const enforcing = (check: Check, tokenType: string): OperationAdditions => ({
  guards: [
    {
      canActivate: (context: ExecutionContext) =>
        check(markChecked(context.getArgByIndex(0)), context.getArgByIndex(1)),
    },
  ],
  identity: {
    claimsOf: (request) => callerOf(request)?.claims,
    refuse(request, detail) {
      const challenge = callerOf(request) ? `${tokenType} error="invalid_token"` : tokenType;
      return problem(UNAUTHORIZED, detail, { 'WWW-Authenticate': challenge }, undefined);
    },
  },
});

/** Enforces a rule in an app that has `AuthScheme` providers at most, and no `JwtAuthModule`. */
export function enforcingWithoutTokens(rule: AccessRule, schemes: readonly AuthScheme[]): OperationAdditions {
  const gate = new Gate({
    tokens: { authenticate: () => undefined },
    tokenType: 'Bearer',
    mapping: new ClaimMapping(),
    schemes: () => schemes,
    loadUser: undefined,
    publish: () => undefined,
  });
  return enforcing(gate.compile(rule, false), 'Bearer');
}
