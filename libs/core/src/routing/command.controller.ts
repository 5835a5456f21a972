import { Injectable } from '@nestjs/common';
import type { OperationContext } from '../extensions.js';

/** What a controller gets beside the command. */
export interface DispatchContext extends OperationContext {
  /** Puts a command on the operation's bus, in the request's scope. */
  dispatch(command: object): unknown;
}

/**
 * The one controller behind every command route: it puts the bound, valid command on its bus.
 * Extend it, and name the subclass as an operation's `controller`, to do something else.
 * `consumer.apply(…).forRoutes(CommandController)` applies middleware to all command routes.
 */
@Injectable()
export class CommandController {
  handle(command: object, context: DispatchContext): unknown {
    return context.dispatch(command);
  }
}
