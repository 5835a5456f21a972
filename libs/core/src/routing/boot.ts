import type { Type } from '@nestjs/common';
import type { ModuleRef } from '@nestjs/core';
import { CommandBus } from '@nestjs/cqrs';
import type { ValidatorConstraintInterface } from 'class-validator';
import type { Class } from '../declare/class.js';
import { Extension, MediaTypeResponder, sortExtensions } from '../extensions.js';
import { Mistakes } from '../model/mistakes.js';
import { OperationReader } from '../model/operation-reader.js';
import type { Operation } from '../model/operation.js';
import { toRouterPath } from '../model/path-template.js';
import { checkReplies } from '../model/reply-mistakes.js';
import { objectsIn } from '../model/shape.js';
import { ApiDescriber } from '../openapi/api-describer.js';
import type { Settings } from '../options.js';
import { ProblemWriter } from '../problem/problem-writer.js';
import { checkConsumes } from '../request/body-formats.js';
import { BodyReader } from '../request/body-reader.js';
import { commandBinder } from '../request/command-binder.js';
import { Converters } from '../request/converters.js';
import { Tracing } from '../tracing.js';
import { additionsOf, checkRouteSuppliers } from './additions.js';
import { CommandRoute } from './command-route.js';
import { discover, handledMessagesOf, rewrite } from './discovery.js';
import { dispatcherOf } from './dispatcher.js';
import { ErrorAnswerer } from './error-answerer.js';
import type { NestInternals } from './nest-internals.js';
import type { NestModule } from './nest-types.js';
import { RateLimits } from './rate-limits.js';
import { checkRoutes, controllerMethodsOf, operationIdsOf } from './route-claims.js';
import { checkEnhancerPlaces, planController, versionOf } from './route-controller.js';

/** An app's command routes, ready to be given to its adapter. */
export interface Booted {
  readonly routes: readonly CommandRoute[];
  /** The class under which Nest knows each route. */
  readonly controllers: ReadonlyMap<CommandRoute, Type>;
  readonly errors: ErrorAnswerer;
  /** Checks for routes that clash only under the app's versioning. */
  checkVersions(versionOf: (declared: unknown) => unknown): void;
}

/** Reads every declaration, builds all that a request will need, and throws all mistakes at once. */
export async function boot(
  nest: NestInternals,
  moduleRef: ModuleRef,
  settings: Settings,
  caller: unknown,
): Promise<Booted> {
  const mistakes = new Mistakes();
  const { instances, scoped } = await nest.settleProviders(Extension, caller);
  for (const { name } of scoped) {
    mistakes.add(name, 'an extension must be a singleton. Drop its scope and its request-scoped dependencies.');
  }
  if (!nest.hasProvider(CommandBus))
    mistakes.add('CommandApiModule', 'there is no command bus. Import CqrsModule.forRoot().');
  const tracing = await Tracing.load();
  const extensions = sortExtensions([...instances, new RateLimits(nest), ...(tracing ? [tracing] : [])]);
  const handled = handledMessagesOf(nest);
  const supplied = await Promise.all(
    extensions.operationExtensions.map(async (it) => (await it.operations?.(handled)) ?? []),
  );
  for (const message of handled) checkRouteSuppliers(message, extensions.operationExtensions, mistakes);
  const reader = new OperationReader(settings.validation, mistakes);
  const found = discover(nest, supplied.flat(), mistakes);
  const completed = found.map((it) => ({ ...it, declaration: reader.complete(it.declaration) }));
  const discovered = rewrite(completed, extensions.operationExtensions, mistakes);
  const controllerMethods = controllerMethodsOf(nest);
  const ids = operationIdsOf(
    discovered.map(({ declaration }) => declaration),
    controllerMethods,
    mistakes,
  );
  const constraints = new Map<Class, ValidatorConstraintInterface>();

  const hasResponder = (type: string): boolean =>
    extensions.responders.some((it) => !(it instanceof MediaTypeResponder) || it.mediaType === type);

  const planned = [];
  for (const [index, { declaration, module, handler }] of discovered.entries()) {
    const operation = reader.read(declaration, ids[index]);
    const additions = additionsOf(operation, extensions.operationExtensions, mistakes);
    checkConsumes(operation, extensions.bodyDecoders, mistakes);
    checkReplies(operation, hasResponder, mistakes);
    checkEnhancerPlaces(operation, handler?.type, mistakes);
    const plan = planController(operation, module, mistakes);
    await buildConstraints(operation, module, nest, constraints, mistakes);
    const mounted = await nest.mount(plan).catch((error: Error) => {
      mistakes.add(
        operation.message.name,
        `a guard, interceptor, filter or controller of it cannot be built. ${error.message}`,
      );
    });
    planned.push({ operation, additions, plan, handler, mounted: mounted! });
  }

  const commandClaims = planned.map(({ operation, plan }) => ({
    owner: operation.message.name,
    method: operation.method,
    template: operation.path,
    path: nest.pathOf(plan.module) + toRouterPath(operation.path),
    version: versionOf(operation),
  }));
  const controllerClaims = controllerMethods.flatMap(({ claims }) => claims);
  checkRoutes(commandClaims, controllerClaims, mistakes);
  mistakes.throwIfAny();

  const errors = new ErrorAnswerer(
    new ProblemWriter(settings, extensions.problemTransformers, extensions.problemFormat, tracing),
    settings.problems.enabled,
  );
  const converters = new Converters((type) => constraints.get(type)!, settings.unknownKeys === 'refuse');
  const describer = moduleRef.get(ApiDescriber);
  const { responders, problemFormat } = extensions;
  describer.load({ routes: planned, settings, responders, problemFormat }, controllerMethods);
  const controllers = new Map<CommandRoute, Type>();
  for (const { operation, additions, plan, handler, mounted } of planned) {
    const bodies = new BodyReader(operation, extensions.bodyDecoders, settings);
    const bind = commandBinder(operation, additions, bodies, converters, settings);
    const dispatch = dispatcherOf(handler, moduleRef, nest);
    controllers.set(
      new CommandRoute({
        operation,
        additions,
        handler: handler?.type,
        mounted,
        bodies,
        bind,
        dispatch,
        extensions,
        errors,
        settings,
      }),
      plan.type,
    );
  }

  const checkVersions: Booted['checkVersions'] = (realVersionOf) => {
    checkRoutes(commandClaims, controllerClaims, mistakes, realVersionOf);
    mistakes.throwIfAny();
  };
  return { routes: [...controllers.keys()], controllers, errors, checkVersions };
}

async function buildConstraints(
  operation: Operation,
  module: NestModule,
  nest: NestInternals,
  built: Map<Class, ValidatorConstraintInterface>,
  mistakes: Mistakes,
): Promise<void> {
  for (const { type, fields } of objectsIn(operation.shape)) {
    for (const { property, rules } of fields) {
      for (const { validator } of rules) {
        if (typeof validator !== 'function' || built.has(validator)) continue;
        try {
          built.set(validator, await nest.singleton(validator as Type, module));
        } catch (error) {
          mistakes.add(`${type.name}.${property}`, `${validator.name} cannot be built. ${(error as Error).message}`);
        }
      }
    }
  }
}
