import { type ExecutionContext, Inject, Injectable } from '@nestjs/common';
import { ApplicationConfig } from '@nestjs/core';
import {
  type Operation,
  type OperationAdditions,
  type OperationDeclaration,
  OperationExtension,
} from '../../core/src/index.js';
import { AuthRuntime } from './auth-runtime.js';
import { type AuthEndpoints, declareEndpoints } from './endpoints/declarations.js';
import { publicPathOf } from './endpoints/public-path.js';
import { AUTH_FEATURE } from './guard/access.decorators.js';
import { layersOf, toAccessRule } from './guard/access-rule.js';
import { AccessDescriber } from './guard/describe-access.js';
import { callerOf, markChecked } from './guard/gate.js';
import { problem, UNAUTHORIZED } from './guard/refusals.js';

/** Guards every operation, and adds the module's own. */
@Injectable()
export class AuthExtension extends OperationExtension {
  override readonly provides = [AUTH_FEATURE];
  /** Other extensions' guards may want to know the caller. */
  override readonly priority = 1000;
  private readonly endpoints: AuthEndpoints;
  private readonly describer: AccessDescriber;

  constructor(
    @Inject(AuthRuntime) private readonly runtime: AuthRuntime,
    @Inject(ApplicationConfig) config: ApplicationConfig,
  ) {
    super();
    this.endpoints = declareEndpoints(runtime);
    const { passwordGrant } = this.endpoints;
    this.describer = new AccessDescriber(runtime, passwordGrant && (() => publicPathOf(passwordGrant, config)));
  }

  override operations(): readonly OperationDeclaration[] {
    return this.endpoints.declarations;
  }

  override extend({ message, method, inputs }: Operation): OperationAdditions {
    const rule = toAccessRule(layersOf(message));
    const bindsCaller = inputs.some(({ source }) => source === 'claim' || source === 'user');
    // A public reply that is the same for everyone may be cached, so it must never carry a session's cookies.
    const check = this.runtime.gate.compile(rule, !rule.optional || bindsCaller);
    const guard = {
      canActivate(context: ExecutionContext) {
        return check(markChecked(context.getArgByIndex(0)), context.getArgByIndex(1));
      },
    };
    const headers = { 'WWW-Authenticate': this.runtime.tokenType };
    return {
      ...this.describer.describe(rule, method, bindsCaller),
      guards: [guard],
      identity: {
        claimsOf: (request) => callerOf(request)?.claims,
        refuse: (_, detail) => problem(UNAUTHORIZED, detail, headers, undefined),
      },
    };
  }
}
