import type { IncomingMessage } from 'node:http';
import type { HttpServer } from '@nestjs/common';
import type { HttpRequest } from '../extensions.js';
import { hasBody } from '../request/body-bytes.js';
import { pathValuesOf, undecodablePath } from './path-values.js';
import type { Platform, RefuseMethod } from './platform.js';
import { type Match, type Route, RouteTable } from './route-table.js';

type Request = IncomingMessage & HttpRequest & { path: string; route?: object; finished?: boolean; _body?: boolean };
type Next = (error?: unknown) => void;
type Middleware = (request: Request, response: unknown, next: Next) => unknown;

const FIRST = Symbol();
const SECOND = Symbol();

interface ExpressApp {
  use(middleware: Middleware | ((error: unknown, request: Request, response: unknown, next: Next) => void)): void;
  router: { caseSensitive?: boolean; strict?: boolean };
}

/** Express takes the first route that matches, so commands are matched by our table, ahead of the controllers. */
export class ExpressPlatform implements Platform {
  readonly table: RouteTable;
  private readonly app: ExpressApp;

  constructor(adapter: HttpServer) {
    this.app = adapter.getInstance();
    const { caseSensitive, strict } = this.app.router;
    this.table = new RouteTable({ ignoresCase: !caseSensitive, ignoresTrailingSlash: !strict });
    // First of all middleware, because the app's body parsers would answer in their own way.
    this.app.use((request: Request, response: unknown, next: Next) => this.begin(request, response, next));
  }

  beforeRoutes(): void {
    this.app.use((request: Request, response: unknown, next: Next) => {
      if (!serve(this.find(request), request, response)) next();
    });
  }

  afterRoutes(refuseMethod: RefuseMethod): void {
    // A controller with the better path can pass the request on, for its version or its host.
    this.app.use((request: Request, response: unknown, next: Next) => {
      if (!serve(this.find(request, true), request, response) && !refuseMethod(request, response)) next();
    });
    this.app.use((error: unknown, request: Request, response: unknown, next: Next) => {
      const endpoint = this.find(request)?.route.endpoint;
      if (endpoint) endpoint.fail(error, request, response);
      else if (!(isFromBodyParser(error) && refuseMethod(request, response))) next(error);
    });
  }

  private find(request: Request, commandsOnly = false): Match | undefined {
    const accepts = (route: Route): boolean => (route.endpoint ? hasVersion(route, request) : !commandsOnly);
    return this.table.find(request.method, request.path, accepts);
  }

  private begin(request: Request, response: unknown, next: Next): void {
    const endpoint = this.find(request)?.route.endpoint;
    if (!endpoint) return next();
    storeAsDictionary(request as object);
    storeAsDictionary(response as object);
    if (!hasBody(request.headers) || !request.readable) return next();
    endpoint.readBody(request, request, request.headers, () => {
      // What body-parser 2 and 1 look at to leave a body alone, also one that was refused before its end.
      request.finished = request._body = true;
      next();
    });
  }
}

/**
 * Express swaps the prototypes of the request and the response. After that, V8 makes a new hidden class for each property
 * that anyone adds, on every request. To delete a property that is not the last turns that off, and changes nothing else.
 */
function storeAsDictionary(object: { [FIRST]?: true; [SECOND]?: true }): void {
  object[FIRST] = true;
  object[SECOND] = true;
  delete object[FIRST];
  delete object[SECOND];
}

/** The app's parsers read the body even of a request that has no route, and their complaint would hide the 405. */
const isFromBodyParser = (error: unknown): boolean => /^(entity|charset|encoding)\./.test(String(Object(error).type));

function hasVersion({ versioned }: Route, request: Request): boolean {
  return !versioned || versioned<Middleware>(() => true)(request, undefined, () => undefined) === true;
}

function serve(match: Match | undefined, request: Request, response: unknown): boolean {
  const endpoint = match?.route.endpoint;
  if (!endpoint) return false;
  const params = pathValuesOf(match);
  request.params = params ?? {};
  // Metrics and logging middleware name a request by this.
  request.route = { path: match.route.path, methods: { [match.route.method.toLowerCase()]: true }, stack: [] };
  if (params) endpoint.serve(request, response);
  else endpoint.fail(undecodablePath(), request, response);
  return true;
}
