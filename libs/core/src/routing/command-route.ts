import { AsyncResource } from 'node:async_hooks';
import type { IncomingHttpHeaders } from 'node:http';
import { Readable } from 'node:stream';
import { type ExecutionContext, ForbiddenException } from '@nestjs/common';
import { isObservable, lastValueFrom } from 'rxjs';
import { andThen, type MaybeAsync } from '../../../support/src/index.js';
import type { Class } from '../declare/class.js';
import type { Extensions, HttpReply, HttpRequest, OperationAdditions, RemainingWork } from '../extensions.js';
import { type Operation, successStatusOf } from '../model/operation.js';
import { streamsObservables } from '../model/replies.js';
import { jsonSchemasOf, type OperationSchemas } from '../openapi/json-schemas.js';
import type { Settings } from '../options.js';
import { isAnswered, rawRequestOf, rawResponseOf, sendReply } from '../platform/http-messages.js';
import type { Endpoint } from '../platform/platform.js';
import { pathTo } from '../platform/route-path.js';
import type { RouteTable } from '../platform/route-table.js';
import { type BodyReader, intakeOf } from '../request/body-reader.js';
import type { BindCommand } from '../request/command-binder.js';
import { type Negotiate, negotiatorOf } from '../response/negotiation.js';
import { type Present, presenterOf } from '../response/present.js';
import { type Respond, responderOf } from '../response/respond.js';
import { CommandController, type DispatchContext } from './command.controller.js';
import { type ErrorAnswerer, fromMiddleware } from './error-answerer.js';
import type { Enhancers, MountedController } from './nest-types.js';
import type { ServedOperation } from './served-operations.js';

export interface RouteParts {
  readonly operation: Operation;
  readonly additions: OperationAdditions;
  readonly handler?: Class;
  readonly mounted: MountedController;
  readonly bodies: BodyReader;
  readonly bind: BindCommand;
  readonly dispatch: (command: object, request: HttpRequest) => unknown;
  readonly extensions: Extensions;
  readonly errors: ErrorAnswerer;
  readonly settings: Settings;
}

const GENERIC_CONTROLLER = new CommandController();

/** The way of a request through one operation. */
export class CommandRoute implements Endpoint, ServedOperation {
  readonly operation: Operation;
  readonly additions: OperationAdditions;
  readonly handler?: Class;
  readonly present: Present;
  private readonly negotiate: Negotiate;
  private readonly respond: Respond;
  private readonly streamsObservables: boolean;
  private readonly usualStatus: number;
  private staticEnhancers!: Enhancers;
  private table?: RouteTable;

  constructor(private readonly parts: RouteParts) {
    this.operation = parts.operation;
    this.additions = parts.additions;
    this.handler = parts.handler;
    const report = (error: unknown): void => parts.errors.problems.log(error, { operation: parts.operation });
    this.negotiate = negotiatorOf(parts.operation, parts.extensions);
    this.present = presenterOf(parts.operation, report);
    this.respond = responderOf(parts.operation, parts.extensions, report);
    this.streamsObservables = streamsObservables(parts.operation);
    this.usualStatus = successStatusOf(parts.operation);
  }

  /** Global enhancers are known only once the app is set up. */
  prepare(): void {
    this.staticEnhancers = this.withAddedGuards(this.parts.mounted.staticEnhancers());
  }

  private withAddedGuards(enhancers: Enhancers): Enhancers {
    return { ...enhancers, guards: [...(this.additions.guards ?? []), ...enhancers.guards] };
  }

  paths(): string[] {
    return this.parts.mounted.pathsOf(this.operation.path);
  }

  readBody(request: HttpRequest, stream: Readable, headers: IncomingHttpHeaders, done: () => void): void {
    this.parts.bodies.begin(request, stream, headers, done);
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
    const context: DispatchContext & { mediaType?: string } = {
      operation,
      request,
      response,
      mediaType: undefined,
      dispatch: (command) => dispatch(command, request),
    };
    const intake = intakeOf(request);
    let enhancers = this.staticEnhancers;
    try {
      if (!mounted.isStatic) enhancers = this.withAddedGuards(await mounted.enhancersFor(request));
      const execution = mounted.contextOf(request, response);
      for (const guard of enhancers.guards) {
        const verdict = guard.canActivate(execution);
        if (verdict !== true && !(await settle(verdict))) throw new ForbiddenException('Forbidden resource');
      }
      const negotiated = this.negotiate(context);
      context.mediaType = typeof negotiated === 'string' ? negotiated : await negotiated;
      const { aroundReply } = this.additions;
      const reply = await (aroundReply
        ? aroundReply(context, this.remainingWork(enhancers, execution, context))
        : this.reply(enhancers, execution, context));
      if (intake && reply && !(reply.body instanceof Readable)) await intake.close();
      if (reply && !isAnswered(response)) sendReply(response, reply);
    } catch (error) {
      if (intake) await intake.close();
      errors.answer(error, enhancers.filters, request, response, operation);
    } finally {
      intake?.release(rawRequestOf(request), rawResponseOf(response));
    }
  }

  /** From here on, only what is really pending costs a promise: as a rule, the handler alone. */
  private reply(
    enhancers: Enhancers,
    execution: ExecutionContext,
    context: DispatchContext,
    bound?: Promise<object>,
  ): MaybeAsync<HttpReply | undefined> {
    const raw = rawResponseOf(context.response);
    raw.statusCode = this.usualStatus;
    const respond = (result: unknown): MaybeAsync<HttpReply | undefined> => {
      if (isAnswered(context.response)) return undefined;
      return this.respond(result, context, raw.statusCode === this.usualStatus ? undefined : raw.statusCode);
    };
    if (enhancers.interceptors.length === 0) return this.execute(enhancers, context, bound, respond);
    const work = async (): Promise<unknown> => this.execute(enhancers, context, bound, (result) => result);
    return this.parts.mounted.intercept(enhancers.interceptors, execution, work).then(settle).then(respond);
  }

  private execute<T>(
    enhancers: Enhancers,
    context: DispatchContext,
    bound: Promise<object> | undefined,
    next: (result: unknown) => MaybeAsync<T>,
  ): MaybeAsync<T> {
    const controller = (enhancers.controller as CommandController | undefined) ?? GENERIC_CONTROLLER;
    const present = (result: unknown): MaybeAsync<T> => next(this.present(result, context));
    const given = andThen(bound ?? this.bind(context), (command) =>
      this.aroundDispatch(context.request, () => controller.handle(command, context)),
    );
    return andThen(given, (result) =>
      isObservable(result) && !this.streamsObservables ? settle(result).then(present) : present(result),
    );
  }

  private aroundDispatch(request: HttpRequest, dispatch: () => unknown): Promise<unknown> {
    const { aroundDispatch } = this.additions;
    // A handler may give any thenable, such as a query builder, whose `then` need not give a promise.
    return Promise.resolve(aroundDispatch ? aroundDispatch(request, dispatch) : dispatch());
  }

  private bind(context: DispatchContext): object | Promise<object> {
    const { bind, extensions } = this.parts;
    if (extensions.requestValidators.length === 0) return bind(context.request);
    return validate(extensions.requestValidators, context).then(() => bind(context.request));
  }

  private remainingWork(enhancers: Enhancers, execution: ExecutionContext, context: DispatchContext): RemainingWork {
    const { request, response, operation } = context;
    let bound: Promise<object> | undefined;
    return {
      bind: async () => (bound ??= Promise.resolve(this.bind(context))),
      reply: async () => {
        try {
          return await this.reply(enhancers, execution, context, bound);
        } catch (error) {
          return this.parts.errors.replyTo(error, enhancers.filters, request, response, operation) ?? undefined;
        }
      },
    };
  }

  mountedIn(table: RouteTable): void {
    this.table = table;
  }

  pathWith(values: Readonly<Record<string, string>>): string | undefined {
    return this.table && pathTo(this, values, this.table);
  }

  async dispatch(command: object, request: HttpRequest): Promise<unknown> {
    return settle(this.aroundDispatch(request, () => this.parts.dispatch(command, request)));
  }

  problemOf(error: unknown, request: HttpRequest): HttpReply {
    return this.parts.errors.problems.replyTo(error, request, this.operation);
  }

  jsonSchemas(): OperationSchemas {
    return jsonSchemasOf(this.operation, this.parts.settings);
  }
}

async function validate(validators: Extensions['requestValidators'], context: DispatchContext): Promise<void> {
  for (const validator of validators) await validator.validate(context);
}

/** The value of a promise, an observable, or a promise of one. */
async function settle(pending: unknown): Promise<unknown> {
  const value = await pending;
  return isObservable(value) ? lastValueFrom(value, { defaultValue: undefined }) : value;
}
