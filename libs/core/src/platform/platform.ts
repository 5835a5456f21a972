import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import type { HttpRequest } from '../extensions.js';
import type { Operation } from '../model/operation.js';
import type { RouteTable } from './route-table.js';

/** What an adapter needs of a command's route. */
export interface Endpoint {
  readonly operation: Operation;
  readBody(request: HttpRequest, stream: Readable, headers: IncomingHttpHeaders, done: () => void): void;
  serve(request: HttpRequest, response: unknown): void;
  /** Answers an error that came up before the route's own work, such as in middleware. */
  fail(error: unknown, request: HttpRequest, response: unknown): void;
}

/** Answers 405 and gives `true`, if a command has the request's path under other methods only. */
export type RefuseMethod = (request: HttpRequest, response: unknown) => boolean;

/** What differs between Express and Fastify when routes are mounted. Its methods run in this order. */
export interface Platform {
  readonly table: RouteTable;
  /** All middleware is in place, and no route yet. */
  beforeRoutes(): void;
  /** The table is complete. Nest's own handlers for errors and unknown paths come next. */
  afterRoutes(refuseMethod: RefuseMethod): void;
}
