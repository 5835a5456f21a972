import type { IncomingMessage, Server } from 'node:http';
import type { Readable } from 'node:stream';
import type { HttpServer } from '@nestjs/common';
import type { HttpRequest } from '../extensions.js';
import { JSON_TYPE } from '../model/media-types.js';
import { unsupportedMediaType } from '../request/media-type.js';
import { pathValuesOf, undecodablePath } from './path-values.js';
import type { Endpoint, Platform, RefuseMethod } from './platform.js';
import type { Segment } from './route-pattern.js';
import { type Route, RouteTable } from './route-table.js';

type Request = HttpRequest & {
  raw: IncomingMessage & { body?: unknown };
  is404: boolean;
  routeOptions: { config: { endpoint: Endpoint } };
};
type Handler = ((request: Request, reply: { callNotFound(): void }) => unknown) & { version?: unknown };
type ErrorHandler = (error: { code?: string }, request: Request, reply: unknown) => unknown;
type Parser = (request: Request, payload: Readable, done: (error: null, body: unknown) => void) => void;
type RouterOptions = { caseSensitive?: boolean; ignoreTrailingSlash?: boolean };

/** The little of Fastify that we use, so that its types are not a dependency. */
interface Fastify {
  readonly server: Server;
  readonly initialConfig: RouterOptions & { routerOptions?: RouterOptions };
  register(plugin: (scope: Fastify) => Promise<void>): unknown;
  removeAllContentTypeParsers(): void;
  addContentTypeParser(type: string, parser: Parser): void;
  setErrorHandler(handler: ErrorHandler): void;
  route(options: object): void;
}

/** Fastify's router orders routes rightly. Commands get a scope of their own in it, with our body reader. */
export class FastifyPlatform implements Platform {
  readonly table: RouteTable;
  private readonly fastify: Fastify;
  private readonly undecodable = new WeakSet<IncomingMessage>();

  constructor(private readonly adapter: HttpServer) {
    this.fastify = adapter.getInstance();
    const { routerOptions = {}, ...config } = this.fastify.initialConfig;
    this.table = new RouteTable({
      ignoresCase: config.caseSensitive === false || routerOptions.caseSensitive === false,
      ignoresTrailingSlash: config.ignoreTrailingSlash === true || routerOptions.ignoreTrailingSlash === true,
    });
  }

  beforeRoutes(): void {
    this.fastify.server.prependListener('request', (request) => this.letUndecodablePathThrough(request));
  }

  afterRoutes(refuseMethod: RefuseMethod): void {
    this.fastify.register(async (scope) => this.mount(scope));
    const setNotFoundHandler = this.adapter.setNotFoundHandler!.bind(this.adapter);
    this.adapter.setNotFoundHandler = (notFound: Handler, ...rest) => {
      const handler: Handler = (request, reply) =>
        refuseMethod(request, reply) ? undefined : notFound(request, reply);
      return setNotFoundHandler(handler, ...rest);
    };
    // Fastify parses the body even of a request that has no route, and its complaint would hide the 405.
    const setErrorHandler = this.adapter.setErrorHandler!.bind(this.adapter);
    this.adapter.setErrorHandler = (answer: ErrorHandler, ...rest) => {
      const handler: ErrorHandler = (error, request, reply) =>
        request.is404 && String(error?.code).startsWith('FST_ERR_CTP_') && refuseMethod(request, reply)
          ? undefined
          : answer(error, request, reply);
      return setErrorHandler(handler, ...rest);
    };
  }

  private mount(scope: Fastify): void {
    scope.removeAllContentTypeParsers();
    const parser: Parser = (request, payload, done) => {
      if (payload.readableEnded) return done(null, request.raw.body);
      // A plugin that swapped the stream, such as @fastify/compress, has unpacked it.
      const headers = 'receivedEncodedLength' in payload ? {} : request.headers;
      request.routeOptions.config.endpoint.readBody(request, payload, headers, () => done(null, request.body));
    };
    // Fastify remembers the parser of a named type, but parses the header again to reach the catch-all.
    for (const type of [JSON_TYPE, '*']) scope.addContentTypeParser(type, parser);
    scope.setErrorHandler((error, request, reply) => {
      const { endpoint } = request.routeOptions.config;
      const isBadType = error?.code === 'FST_ERR_CTP_INVALID_MEDIA_TYPE';
      endpoint.fail(isBadType ? unsupportedMediaType(endpoint.operation.consumes) : error, request, reply);
    });
    // Fastify gives each GET route a HEAD route, unless it has one already.
    const isHead = ({ method }: Route): number => Number(method === 'HEAD');
    for (const route of this.table.commandRoutes.toSorted((a, b) => isHead(b) - isHead(a))) {
      const handler = this.handlerOf(route);
      const version = route.versioned?.(handler).version;
      scope.route({
        method: route.method,
        url: urlOf(route),
        handler,
        config: { endpoint: route.endpoint },
        ...(version !== undefined && { constraints: { version } }),
      });
    }
  }

  private handlerOf({ names, endpoint }: Route): Handler {
    const aliases = names.map(aliasOf);
    return (request, reply) => {
      const { params } = request;
      for (let index = 0; index < names.length; index++) {
        // Fastify lets a placeholder match nothing.
        if (params[aliases[index]] === '') return void reply.callNotFound();
        if (names[index] !== aliases[index]) params[names[index]] = params[aliases[index]];
      }
      if (this.undecodable.has(request.raw)) endpoint!.fail(undecodablePath(), request, reply);
      else endpoint!.serve(request, reply);
    };
  }

  /** Fastify's router would answer such a path itself, before any hook and not as a problem. */
  private letUndecodablePathThrough(request: IncomingMessage): void {
    if (!request.url!.includes('%')) return;
    const match = this.table.find(request.method!, request.url!, () => true);
    if (!match?.route.endpoint || pathValuesOf(match)) return;
    this.undecodable.add(request);
    request.url = request.url!.replaceAll('%', '%25');
  }
}

/** Fastify has no way to quote a name such as `user-id`. */
const aliasOf = (name: string): string => name.replace(/\W/g, (character) => `_${character.charCodeAt(0)}_`);

function urlOf({ segments }: Route): string {
  const write = (segment: Segment): string[] =>
    segment.map((part, index) => {
      if (part.type === 'text') return part.value.replaceAll(':', '::');
      const next = segment[index + 1];
      // A name ends only at "-", "." or the "(" of a pattern.
      return `:${aliasOf(part.name)}${next?.type === 'text' && !/^[-.]/.test(next.value) ? '(^.+)' : ''}`;
    });
  return `/${segments.map((segment) => write(segment).join('')).join('/')}`;
}
