import { Inject, Injectable } from '@nestjs/common';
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
import { AccessDescriber } from './guard/describe-access.js';
import { accessRuleOf, enforcing } from './guard/supplied-access.js';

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

  override purge(): Promise<{ store: string; count: number } | undefined> {
    return this.runtime.purge();
  }

  override extend(operation: Operation): OperationAdditions {
    const { method, inputs } = operation;
    const rule = accessRuleOf(operation);
    const bindsCaller = inputs.some(({ source }) => source === 'claim' || source === 'user');
    // A public reply that is the same for everyone may be cached, so it must never carry a session's cookies.
    const check = this.runtime.gate.compile(rule, !rule.optional || bindsCaller);
    return { ...this.describer.describe(rule, method, bindsCaller), ...enforcing(check, this.runtime.tokenType) };
  }
}
