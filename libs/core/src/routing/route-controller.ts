import { Controller, RequestMethod, type Type } from '@nestjs/common';
import type { Class } from '../declare/class.js';
import { requirementsOf } from '../declare/requires.decorator.js';
import type { Mistakes } from '../model/mistakes.js';
import type { Operation } from '../model/operation.js';
import { toRouterPath } from '../model/path-template.js';
import { CommandController } from './command.controller.js';
import { KEYS } from './metadata-keys.js';
import type { ControllerPlan, NestModule } from './nest-types.js';

/** On a route's handler. Nest copies it to what it gives the adapter, which is how we know our routes there. */
export const OPERATION_KEY = 'command-api:operation';

const ENHANCER_METHODS = { [KEYS.guards]: 'canActivate', [KEYS.interceptors]: 'intercept', [KEYS.filters]: 'catch' };

export const versionOf = ({ options, message }: Operation): unknown =>
  options.version ?? Reflect.getMetadata(KEYS.version, message);

/**
 * The class under which Nest knows one operation: a `CommandController` with the command's name and metadata.
 * It gives the route Nest's prefixes, versions, middleware and log line, and a place in Swagger's scan.
 */
export function planController(operation: Operation, module: NestModule, mistakes: Mistakes): ControllerPlan {
  const { message, method, operationId, options } = operation;
  const type = class extends CommandController {};
  const handler = (): never => {
    throw new Error(`${message.name} was reached without its binding.`);
  };
  Object.defineProperty(type, 'name', { value: message.name });
  Object.defineProperty(handler, 'name', { value: operationId });
  Object.defineProperty(type.prototype, `${method} ${operationId}`, { value: handler, writable: true });

  for (const key of Reflect.getMetadataKeys(message)) {
    if (/^(design:|self:|optional:|__(command|query|injectable|pipes)__)/.test(String(key))) continue;
    const value: unknown = Reflect.getMetadata(key, message);
    Reflect.defineMetadata(key, value, type);
    // Guards look for metadata on the handler, on the class, or on both. Nest itself would apply its own twice.
    if (!Object.hasOwn(ENHANCER_METHODS, key) && !String(key).startsWith('swagger/')) {
      Reflect.defineMetadata(key, value, handler);
    }
  }
  Controller({ path: toRouterPath(operation.path), version: versionOf(operation) as string })(type);
  Reflect.defineMetadata(KEYS.version, versionOf(operation), handler);
  Reflect.defineMetadata(KEYS.path, '/', handler);
  Reflect.defineMetadata(KEYS.method, RequestMethod[method], handler);
  Reflect.defineMetadata(OPERATION_KEY, operation, handler);

  const ownController = options.controller;
  if ('controller' in options && !ownController) {
    mistakes.add(message.name, 'its "controller" is undefined. Define that class before this one.');
  }
  const injectables = enhancerClassesOf(operation, mistakes);
  if (ownController) injectables.push({ type: ownController, method: 'handle' });
  const ownFilterCount: number = Reflect.getMetadata(KEYS.filters, message)?.length ?? 0;
  return { type, handler, module, injectables, ownController, ownFilterCount };
}

/** Reports enhancers on a command's handler or own controller, where nothing would run them. */
export function checkEnhancerPlaces(
  { message, options }: Operation,
  handler: Class | undefined,
  mistakes: Mistakes,
): void {
  const keys = [...Object.keys(ENHANCER_METHODS), KEYS.pipes];
  const hasEnhancers = (type: Class, method: string): boolean =>
    [type, Reflect.get(type.prototype, method)].some(
      (it) => it && keys.some((key) => Reflect.getMetadata(key, it)?.length),
    );
  const complain = ({ name }: Class): void =>
    mistakes.add(
      message.name,
      `a guard, interceptor or filter on ${name} would never run. Move it to ${message.name}.`,
    );

  const { controller } = options;
  if (handler && hasEnhancers(handler, 'execute')) complain(handler);
  if (controller && (hasEnhancers(controller, 'handle') || requirementsOf(controller).length > 0)) complain(controller);
}

function enhancerClassesOf({ message }: Operation, mistakes: Mistakes): { type: Type; method: string }[] {
  if (Reflect.getMetadata(KEYS.pipes, message)?.length) {
    mistakes.add(
      message.name,
      '@UsePipes has no effect, as binding takes the place of pipes. Use @Transform or a validator.',
    );
  }
  return Object.entries(ENHANCER_METHODS).flatMap(([key, method]) => {
    const enhancers: Type[] = Reflect.getMetadata(key, message) ?? [];
    return enhancers.filter((enhancer) => typeof enhancer === 'function').map((type) => ({ type, method }));
  });
}
