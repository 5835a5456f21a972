import { RequestMethod } from '@nestjs/common';
import { MetadataScanner } from '@nestjs/core';
import type { OperationDeclaration } from '../declare/api.decorator.js';
import type { Class } from '../declare/class.js';
import type { Mistakes } from '../model/mistakes.js';
import { segmentsOf, signatureOf } from '../platform/route-pattern.js';
import { KEYS } from './metadata-keys.js';
import type { NestInternals } from './nest-internals.js';

/** A route that a command or a controller's method wants. */
export interface RouteClaim {
  readonly owner: string;
  readonly method: string;
  /** In Nest's syntax, with the module's prefix. */
  readonly path: string;
  readonly version: unknown;
}

export interface CommandClaim extends RouteClaim {
  readonly template: string;
}

export interface ControllerMethod {
  readonly controller: Class;
  readonly name: string;
  readonly handler: object;
  readonly claims: readonly RouteClaim[];
}

export function controllerMethodsOf(nest: NestInternals): ControllerMethod[] {
  const scanner = new MetadataScanner();
  return nest.members('controllers').flatMap(({ type: controller, module }) =>
    scanner.getAllMethodNames(controller.prototype).flatMap((name) => {
      const handler: object = Reflect.get(controller.prototype, name);
      const pathsOf = (target: object): string[] => [Reflect.getMetadata(KEYS.path, target) ?? []].flat();
      if (pathsOf(handler).length === 0) return [];
      const claim = {
        owner: `${controller.name}.${name}`,
        method: RequestMethod[Reflect.getMetadata(KEYS.method, handler)],
        version: Reflect.getMetadata(KEYS.version, handler) ?? Reflect.getMetadata(KEYS.version, controller),
      };
      const paths = pathsOf(controller).flatMap((base) =>
        pathsOf(handler).map((path) => `${nest.pathOf(module)}/${base}/${path}`),
      );
      // A controller for one host shares its paths with the others.
      const claims = Reflect.getMetadata(KEYS.host, controller) ? [] : paths.map((path) => ({ ...claim, path }));
      return [{ controller, name, handler, claims }];
    }),
  );
}

/** `versionOf` gives the version that a route really has, which is known only once the app is set up. */
export function checkRoutes(
  commands: readonly CommandClaim[],
  controllers: readonly RouteClaim[],
  mistakes: Mistakes,
  versionOf: (declared: unknown) => unknown = (declared) => declared,
): void {
  const keysOf = ({ path, version }: RouteClaim): string[] =>
    segmentsOf(path).flatMap((segments) =>
      [versionOf(version)].flat().map((it) => `${String(it)} ${segments.map(signatureOf).join('/')}`),
    );
  const owners = new Map<string, string>();
  for (const claim of controllers) for (const key of keysOf(claim)) owners.set(`${claim.method} ${key}`, claim.owner);
  for (const claim of commands) {
    const { owner, method, template } = claim;
    for (const key of keysOf(claim)) {
      const other = owners.get(`${method} ${key}`) ?? owners.get(`ALL ${key}`);
      if (other)
        mistakes.add(owner, `${method} ${template} is already served by ${other}. Change one of the two paths.`);
      else owners.set(`${method} ${key}`, owner);
    }
  }
}

/** An id for each declaration, in order. An explicit one must be free; a default one is made so. */
export function operationIdsOf(
  declarations: readonly OperationDeclaration[],
  controllers: readonly ControllerMethod[],
  mistakes: Mistakes,
): string[] {
  const owners = new Map<string, string>();
  for (const { controller, name, handler } of controllers) {
    const id = Reflect.getMetadata('swagger/apiOperation', handler)?.operationId ?? `${controller.name}_${name}`;
    owners.set(id, `${controller.name}.${name}`);
  }
  const statedIdOf = ({ message, options }: OperationDeclaration): string | undefined =>
    options?.operationId ?? Reflect.getOwnMetadata('swagger/apiOperation', message)?.operationId;
  for (const declaration of declarations) {
    const { message } = declaration;
    const operationId = statedIdOf(declaration);
    if (operationId === undefined) continue;
    const other = owners.get(operationId);
    if (other)
      mistakes.add(
        message.name,
        `the operationId "${operationId}" is already taken by ${other}. Change one of the two.`,
      );
    else owners.set(operationId, message.name);
  }
  return declarations.map((declaration) => {
    const { message } = declaration;
    const stated = statedIdOf(declaration);
    if (stated !== undefined) return stated;
    const base = message.name.replace(/^[A-Z]+?(?=[A-Z][a-z]|[^A-Z]|$)/, (head) => head.toLowerCase()) || 'operation';
    let id = base;
    for (let count = 2; owners.has(id); count++) id = `${base}${count}`;
    owners.set(id, message.name);
    return id;
  });
}
