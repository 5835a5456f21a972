import { Inject, Injectable } from '@nestjs/common';
import { CommandController, type DispatchContext, type HttpRequest } from '../../../core/src/index.js';
import { AuthRuntime } from '../auth-runtime.js';
import type { AuthReply } from '../guard/http.js';
import { problem, toProblem, UNAUTHORIZED } from '../guard/refusals.js';
import { SessionRefusedError } from '../sessions/session-refused.error.js';

export interface Exchange {
  readonly runtime: AuthRuntime;
  readonly request: HttpRequest;
  readonly reply: AuthReply;
}

/** A command of this module. It answers by itself and stays off the bus, where a logger would see its password. */
export interface Endpoint {
  answer(exchange: Exchange): unknown;
}

@Injectable()
export class EndpointController extends CommandController {
  @Inject(AuthRuntime) private readonly runtime!: AuthRuntime;

  override async handle(command: object, { request, response }: DispatchContext): Promise<unknown> {
    const [{ runtime }, reply] = [this, response as AuthReply];
    try {
      return await (command as Endpoint).answer({ runtime, request, reply });
    } catch (error) {
      if (!(error instanceof SessionRefusedError)) throw toProblem(error, reply);
      throw problem(UNAUTHORIZED, error.message, { 'WWW-Authenticate': runtime.tokenType }, reply);
    }
  }
}
