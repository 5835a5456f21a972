import { Controller, RequestMethod, type Type } from '@nestjs/common';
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
  if ('controller' in options && typeof ownController?.prototype.handle !== 'function') {
    mistakes.add(message.name, 'its "controller" has no handle method. Give a class that extends CommandController.');
  }
  const injectables = [...enhancerClassesOf(operation, mistakes), ...(ownController ? [ownController] : [])];
  const ownFilterCount: number = Reflect.getMetadata(KEYS.filters, message)?.length ?? 0;
  return { type, handler, module, injectables, ownController, ownFilterCount };
}

function enhancerClassesOf({ message }: Operation, mistakes: Mistakes): Type[] {
  if (Reflect.getMetadata(KEYS.pipes, message)?.length) {
    mistakes.add(
      message.name,
      '@UsePipes has no effect, as binding takes the place of pipes. Use @Transform or a validator.',
    );
  }
  return Object.keys(ENHANCER_METHODS)
    .flatMap((key): unknown[] => Reflect.getMetadata(key, message) ?? [])
    .filter((enhancer): enhancer is Type => typeof enhancer === 'function');
}

/** Nest drops an enhancer that lacks its method without a word. `instanceOf` gives what it built for a class. */
export function checkEnhancers({ message }: Operation, instanceOf: (type: Type) => unknown, mistakes: Mistakes): void {
  for (const [key, method] of Object.entries(ENHANCER_METHODS)) {
    for (const enhancer of Reflect.getMetadata(key, message) ?? []) {
      if (typeof enhancer !== 'function' || typeof Object(instanceOf(enhancer))[method] === 'function') continue;
      mistakes.add(message.name, `${enhancer.name} has no ${method} method, so it would never run. Add one.`);
    }
  }
}
