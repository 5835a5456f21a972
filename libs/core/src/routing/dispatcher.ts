import type { ModuleRef } from '@nestjs/core';
import { AsyncContext, CommandBus, QueryBus } from '@nestjs/cqrs';
import type { HttpRequest } from '../extensions.js';
import type { Handler } from './discovery.js';
import type { NestInternals } from './nest-internals.js';

type Bus = { execute(message: object, context?: AsyncContext): unknown };

/** Puts a command on its handler's bus. */
export function dispatcherOf(
  handler: Handler | undefined,
  moduleRef: ModuleRef,
  nest: NestInternals,
): (command: object, request: HttpRequest) => unknown {
  let bus: Bus | undefined;
  return (command, request) => {
    bus ??= moduleRef.get<Bus>(handler?.bus === 'query' ? QueryBus : CommandBus, { strict: false });
    if (!handler || handler.isStatic()) return bus.execute(command);
    // The handler shares the scope of the request's guards. A context that is attached
    // to itself tells the bus that REQUEST is set, so that it stays the HTTP request.
    const context = Object.assign(new AsyncContext(), { id: nest.contextIdOf(request) });
    context.attachTo(context);
    context.attachTo(command);
    return bus.execute(command, context);
  };
}
