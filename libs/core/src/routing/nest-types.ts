// What the rest of the package sees of Nest's internals.
import type { CanActivate, ExecutionContext, NestInterceptor, Type } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import type { Class } from '../declare/class.js';

export type NestModule = NonNullable<ReturnType<ModulesContainer['get']>>;

/** A provider or a controller, with the module that has it. */
export interface Member {
  readonly type: Class;
  readonly module: NestModule;
  readonly isStatic: () => boolean;
}

/** Nest's exception filters for one route, nearest first. */
export interface Filters {
  /** Runs the first filter that catches the error, if any. Global ones that catch everything are passed over. */
  runSpecific(error: unknown, request: unknown, response: unknown): boolean;
  /** Does what Nest does for a controller. */
  runAll(error: unknown, request: unknown, response: unknown): void;
}

/** The enhancers of one route, global ones first, as Nest built them. */
export interface Enhancers {
  readonly guards: readonly CanActivate[];
  readonly interceptors: readonly NestInterceptor[];
  readonly filters: Filters;
  /** The operation's own controller, if it names one. */
  readonly controller?: unknown;
}

/** A controller that was added to a module at boot. */
export interface MountedController {
  /** Whether its enhancers are the same for all requests. */
  readonly isStatic: boolean;
  /** A template as clients see it, with the prefixes and each version. */
  pathsOf(template: string): string[];
  staticEnhancers(): Enhancers;
  enhancersFor(request: object): Promise<Enhancers>;
  contextOf(request: unknown, response: unknown): ExecutionContext;
  intercept(
    interceptors: readonly NestInterceptor[],
    context: ExecutionContext,
    work: () => Promise<unknown>,
  ): Promise<unknown>;
}

export interface ControllerPlan {
  readonly type: Type;
  readonly handler: () => never;
  readonly module: NestModule;
  /** The classes to build for it in that module, each with the method that it is there for. */
  readonly injectables: readonly { readonly type: Type; readonly method: string }[];
  readonly ownController?: Type;
  readonly ownFilterCount: number;
}
