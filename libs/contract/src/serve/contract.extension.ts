import { Inject, Injectable, Logger, type Type } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';
import { AUTH_FEATURE } from '../../../auth/src/guard/access.decorators.js';
import type { AccessRule } from '../../../auth/src/guard/access-rule.js';
import { AuthScheme } from '../../../auth/src/guard/auth-scheme.js';
import { FORBIDDEN, UNAUTHORIZED } from '../../../auth/src/guard/refusals.js';
import { enforcingWithoutTokens, supplyAccess } from '../../../auth/src/guard/supplied-access.js';
import {
  MediaTypeResponder,
  type Operation,
  type OperationAdditions,
  type OperationDeclaration,
  OperationExtension,
  type OperationModel,
} from '../../../core/src/index.js';
import { pascalCase } from '../generate/source-text.js';
import { CONTRACT_FEATURE } from '../implements.decorator.js';
import type { ContractOperation } from '../model/contract.js';
import { type Checkers, ContractAccess } from './access.js';
import { labelOf, matchImplementations } from './implementations.js';
import { LoadedContracts } from './loaded-contracts.js';
import { NOT_IMPLEMENTED, NotImplementedController, refuseAsNotImplemented } from './not-implemented.controller.js';
import { OperationModels } from './operation-model.js';
import { Publication } from './publication.js';

interface Served {
  readonly options: object;
  readonly additions: OperationAdditions;
}

/** Declares each operation of the app's contracts to core. */
@Injectable()
export class ContractExtension extends OperationExtension {
  override readonly provides = [CONTRACT_FEATURE];
  /** Its guard stands in for the auth module's, and so goes as early. */
  override readonly priority = 1000;
  private readonly served = new Map<OperationModel | undefined, Served>();
  private readonly logger = new Logger('CommandApi');

  constructor(@Inject(DiscoveryService) private readonly discovery: DiscoveryService) {
    super();
  }

  override operations(messages: readonly Type[]): OperationDeclaration[] {
    const contracts = this.providersOf(LoadedContracts).flatMap(({ all }) => all);
    const implemented = matchImplementations(contracts, messages);
    const checkers: Checkers = {
      hasTokens: this.providersOf(OperationExtension).some(({ provides }) => provides?.includes(AUTH_FEATURE)),
      providers: this.providersOf(AuthScheme),
    };
    const responderTypes = this.providersOf(MediaTypeResponder).map(({ mediaType }) => mediaType);
    const publication = new Publication();

    return contracts.flatMap((contract) => {
      const access = new ContractAccess(contract, checkers);
      const models = new OperationModels(contract, responderTypes);
      const publish = publication.add(contract);
      const missing = contract.operations.filter((operation) => !implemented.has(operation)).map(labelOf);
      if (missing.length > 0)
        this.logger.warn(`${contract.file}: these have no handler, and answer 501: ${missing.join(', ')}.`);
      for (const warning of access.warnings()) this.logger.warn(warning);

      return contract.operations.map((operation) => {
        const message = implemented.get(operation);
        const openapi = publish(operation);
        const rule = access.ruleOf(operation);
        const model = models.modelOf(operation, access.queryKeysOf(operation));
        const options = {
          ...models.optionsOf(operation),
          operationId: openapi.operation.operationId,
          ...(!message && { controller: NotImplementedController, throws: [NOT_IMPLEMENTED] }),
        };
        supplyAccess(options, rule);
        const additions = {
          openapi,
          ...(!checkers.hasTokens && guardOf(rule, checkers)),
          ...(!message && { aroundReply: refuseAsNotImplemented }),
        };
        this.served.set(model, { options, additions });
        const path = `${contract.options.basePath ?? operation.basePath}/${operation.path}`;
        return { message: message ?? standInFor(operation), method: operation.method, path, options, model };
      });
    });
  }

  override extend({ model, options }: Operation): OperationAdditions | undefined {
    const served = this.served.get(model);
    // The access rule is kept under the options, and would be lost with them.
    if (served && served.options !== options) {
      throw new Error('its document says how it answers. Remove the decorator that changes that, such as @Queued.');
    }
    return served?.additions;
  }

  private providersOf<T>(type: { prototype: T }): T[] {
    const instances = new Set(this.discovery.getProviders().map(({ instance }): unknown => instance));
    return [...instances].filter((instance) => instance instanceof (type as Type)) as T[];
  }
}

/** Without `JwtAuthModule`, nothing else would hold the door. */
function guardOf(rule: AccessRule, { providers }: Checkers): OperationAdditions {
  if (rule.optional && rule.anyOf.length === 0) return { access: 'public' };
  const demands = rule.anyOf.flat().some(({ scopes = [], roles = [] }) => scopes.length + roles.length > 0);
  const names = rule.anyOf.map((schemes) => schemes.map(({ scheme }) => scheme).join(', '));
  return {
    ...enforcingWithoutTokens(rule, providers),
    access: rule.optional ? 'public' : names.join(' | ') || 'nobody',
    problems: rule.optional ? [] : [UNAUTHORIZED, ...(demands ? [FORBIDDEN] : [])],
  };
}

/** A class to name an operation by, where the app has none. */
const standInFor = ({ id }: ContractOperation): Type =>
  Object.defineProperty(class {}, 'name', { value: pascalCase(id.replace(/^[A-Z]+ /, (it) => it.toLowerCase())) });
