import { AsyncResource } from 'node:async_hooks';
import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import { type CanActivate, type ExecutionContext, ForbiddenException } from '@nestjs/common';
import { isObservable, lastValueFrom } from 'rxjs';
import type { Extensions, HttpRequest, OperationAdditions } from '../extensions.js';
import { type Operation, successStatusOf } from '../model/operation.js';
import type { Settings } from '../options.js';
import { isAnswered, rawResponseOf, sendReply } from '../platform/http-messages.js';
import type { Endpoint } from '../platform/platform.js';
import { readBody } from '../request/body-reader.js';
import type { BindCommand } from '../request/command-binder.js';
import { type Present, presenterOf } from '../response/present.js';
import { type Respond, responderOf } from '../response/respond.js';
import { CommandController, type DispatchContext } from './command.controller.js';
import { type ErrorAnswerer, fromMiddleware } from './error-answerer.js';
import type { Enhancers, MountedController } from './nest-types.js';

export interface RouteParts {
  readonly operation: Operation;
  readonly additions: OperationAdditions;
  readonly mounted: MountedController;
  readonly bind: BindCommand;
  readonly dispatch: (command: object, request: HttpRequest) => unknown;
  readonly extensions: Extensions;
  readonly errors: ErrorAnswerer;
  readonly settings: Settings;
}

const GENERIC_CONTROLLER = new CommandController();

/** The way of a request through one operation. */
export class CommandRoute implements Endpoint {
  readonly operation: Operation;
  readonly additions: OperationAdditions;
  private readonly present: Present;
  private readonly respond: Respond;
  private readonly firstGuards: readonly CanActivate[];
  private staticEnhancers!: Enhancers;

  constructor(private readonly parts: RouteParts) {
    this.operation = parts.operation;
    this.additions = parts.additions;
    this.present = presenterOf(parts.operation);
    this.respond = responderOf(parts.operation, parts.extensions);
    this.firstGuards = parts.additions.guards ?? [];
  }

  /** Global enhancers are known only once the app is set up. */
  prepare(): void {
    this.staticEnhancers = this.parts.mounted.staticEnhancers();
  }

  readBody(request: HttpRequest, stream: Readable, headers: IncomingHttpHeaders, done: () => void): void {
    readBody(request, stream, headers, this.parts.settings.limits, done);
  }

  serve(request: HttpRequest, response: unknown): void {
    // A scope of its own, so that a store that a guard enters cannot outlive the request on a kept connection.
    void new AsyncResource('command-route').runInAsyncScope(this.run, this, request, response);
  }

  fail(error: unknown, request: HttpRequest, response: unknown): void {
    this.parts.errors.answer(fromMiddleware(error), this.staticEnhancers.filters, request, response, this.operation);
  }

  private async run(request: HttpRequest, response: unknown): Promise<void> {
    const { operation, mounted, dispatch, errors } = this.parts;
    const context: DispatchContext = {
      operation,
      request,
      response,
      dispatch: (command) => dispatch(command, request),
    };
    let enhancers = this.staticEnhancers;
    try {
      if (!mounted.isStatic) enhancers = await mounted.enhancersFor(request);
      const execution = mounted.contextOf(request, response);
      for (const guard of [...this.firstGuards, ...enhancers.guards]) {
        const verdict = guard.canActivate(execution);
        if (verdict !== true && !(await settle(verdict))) throw new ForbiddenException('Forbidden resource');
      }
      const raw = rawResponseOf(response);
      const usual = (raw.statusCode = successStatusOf(operation));
      const result = await this.intercept(enhancers, execution, context);
      if (isAnswered(response)) return;
      sendReply(response, await this.respond(result, context, raw.statusCode === usual ? undefined : raw.statusCode));
    } catch (error) {
      errors.answer(error, enhancers.filters, request, response, operation);
    }
  }

  private intercept(enhancers: Enhancers, execution: ExecutionContext, context: DispatchContext): Promise<unknown> {
    const controller = (enhancers.controller as CommandController | undefined) ?? GENERIC_CONTROLLER;
    const work = (): Promise<unknown> => this.execute(controller, context);
    if (enhancers.interceptors.length === 0) return work();
    return this.parts.mounted.intercept(enhancers.interceptors, execution, work).then(settle);
  }

  private async execute(controller: CommandController, context: DispatchContext): Promise<unknown> {
    for (const validator of this.parts.extensions.requestValidators) await validator.validate(context);
    const command = await this.parts.bind(context.request);
    const result = await controller.handle(command, context);
    return this.present(isObservable(result) ? await settle(result) : result, context);
  }
}

/** The value of a promise, an observable, or a promise of one. */
async function settle(pending: unknown): Promise<unknown> {
  const value = await pending;
  return isObservable(value) ? lastValueFrom(value, { defaultValue: undefined }) : value;
}
