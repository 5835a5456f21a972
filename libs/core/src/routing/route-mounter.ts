import {
  type ArgumentsHost,
  type ExceptionFilter,
  type HttpServer,
  VERSION_NEUTRAL,
  VersioningType,
} from '@nestjs/common';
import type { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import type { HttpRequest } from '../extensions.js';
import type { Operation } from '../model/operation.js';
import type { Settings } from '../options.js';
import { ExpressPlatform } from '../platform/express-platform.js';
import { FastifyPlatform } from '../platform/fastify-platform.js';
import type { Platform } from '../platform/platform.js';
import type { RouteInit } from '../platform/route-table.js';
import { ProblemException } from '../problem/problem-exception.js';
import type { Booted } from './boot.js';
import type { CommandRoute } from './command-route.js';
import { fromMiddleware } from './error-answerer.js';
import { KEYS } from './metadata-keys.js';
import { resolveMiddlewareTargets } from './middleware-targets.js';
import type { NestInternals } from './nest-internals.js';
import type { Filters } from './nest-types.js';
import { OPERATION_KEY, versionOf } from './route-controller.js';

const VERBS = ['get', 'post', 'put', 'patch', 'delete', 'options', 'head', 'all'] as const;

type Register = (path: string, ...handlers: object[]) => unknown;

/**
 * Puts the command routes on the adapter while the app starts. Nest's router works out each route's whole path,
 * and offers it to the adapter. We take the offers for commands, and note those for controllers.
 */
export class RouteMounter {
  private platform?: Platform;
  private globalFilters?: Filters;
  private routesHaveBegun = false;
  private readonly unmounted: Map<Operation, CommandRoute>;
  private readonly routeOf: ReadonlyMap<Operation, CommandRoute>;

  constructor(
    private readonly booted: Booted,
    private readonly nest: NestInternals,
    private readonly config: ApplicationConfig,
    private readonly modules: ModulesContainer,
    private readonly settings: Settings,
  ) {
    this.routeOf = new Map(booted.routes.map((route) => [route.operation, route]));
    this.unmounted = new Map(this.routeOf);
  }

  /** As soon as the app has an adapter, before `main.ts` can add middleware. */
  attach(adapter: HttpServer): void {
    const Platform = { express: ExpressPlatform, fastify: FastifyPlatform }[adapter.getType()];
    if (!Platform) throw new Error(`CommandApiModule runs on Express and Fastify, not on "${adapter.getType()}".`);
    this.platform = new Platform(adapter);
    const init = adapter.init?.bind(adapter);
    adapter.init = async () => {
      await init?.();
      if (!this.globalFilters) this.begin(adapter);
    };
  }

  /** After Nest's router has offered every route. */
  onModuleInit(): void {
    if (!this.platform || !this.globalFilters) return;
    if (this.unmounted.size > 0) {
      const names = [...this.unmounted.keys()].map(({ message }) => message.name).join(', ');
      throw new Error(`Nest's router did not offer the routes of ${names}. Something has wrapped their handlers.`);
    }
    this.beginRoutes();
    this.platform.afterRoutes((request, response) => this.refuseMethod(request, response));
  }

  /** At the start of `app.init()`, when the prefix, versioning and global enhancers are settled. */
  private begin(adapter: HttpServer): void {
    const versioning = this.config.getVersioning();
    this.booted.checkVersions((declared) => versioning && (declared ?? versioning.defaultVersion));
    for (const route of this.booted.routes) route.prepare();
    resolveMiddlewareTargets(this.modules, this.booted.controllers);
    this.globalFilters = this.nest.globalFilters();
    this.config.addGlobalFilter(this.filter);

    for (const verb of VERBS) {
      const register = (adapter[verb] as Register).bind(adapter);
      (adapter[verb] as Register) = (path, ...handlers) => {
        const isCommand = handlers.length === 1 && this.note(adapter, verb.toUpperCase(), path, handlers[0]);
        return isCommand ? undefined : register(path, ...handlers);
      };
    }
  }

  /** Gives `true` for a command's route, which the platform serves in place of Nest's handler. */
  private note(adapter: HttpServer, method: string, path: string, handler: object): boolean {
    if (!Reflect.hasMetadata(KEYS.path, handler)) return false;
    this.beginRoutes();
    const endpoint = this.routeOf.get(Reflect.getMetadata(OPERATION_KEY, handler));
    this.platform!.table.add({
      method,
      path,
      endpoint,
      versioned: endpoint && this.versionFilterOf(adapter, endpoint),
    });
    if (endpoint) this.unmounted.delete(endpoint.operation);
    endpoint?.mountedIn(this.platform!.table);
    return endpoint !== undefined;
  }

  private beginRoutes(): void {
    if (this.routesHaveBegun) return;
    this.routesHaveBegun = true;
    this.platform!.beforeRoutes();
    // Middleware has its filters by now. So has the first route, for which ours only does what Nest would.
    const filters = this.config.getGlobalFilters();
    if (!this.coversApp) filters.splice(filters.indexOf(this.filter), 1);
  }

  private versionFilterOf(adapter: HttpServer, { operation }: CommandRoute): RouteInit['versioned'] {
    const versioning = this.config.getVersioning();
    const version = versionOf(operation) ?? versioning?.defaultVersion;
    if (!versioning || !version || version === VERSION_NEUTRAL || versioning.type === VersioningType.URI)
      return undefined;
    return <Handler>(handler: Handler) =>
      adapter.applyVersionFilter(handler as never, version as string, versioning) as Handler;
  }

  private get coversApp(): boolean {
    return this.settings.problems.enabled && this.settings.problems.scope === 'app';
  }

  /** Catches what Nest middleware throws on a command route, and with `scope: 'app'` all other errors too. */
  private readonly filter: ExceptionFilter = {
    catch: (error: unknown, host: ArgumentsHost) => {
      if (host.getType() !== 'http') throw error;
      const [request, response] = host.getArgs<[HttpRequest, unknown]>();
      const match = this.platform!.table.find(request.method, urlOf(request), () => true);
      if (match?.route.endpoint) match.route.endpoint.fail(error, request, response);
      else if (this.coversApp) this.booted.errors.answer(fromMiddleware(error), this.globalFilters!, request, response);
      else this.globalFilters!.runAll(error, request, response);
    },
  };

  private refuseMethod(request: HttpRequest, response: unknown): boolean {
    const routes = this.platform!.table.routesAt(request.url);
    const methods = new Set(routes.flatMap(({ method }) => (method === 'GET' ? ['GET', 'HEAD'] : [method])));
    if (!routes.some(({ endpoint }) => endpoint) || methods.has(request.method) || methods.has('ALL')) return false;
    const allow = [...methods].sort().join(', ');
    const refusal = new ProblemException({ status: 405, detail: `This path takes ${allow}.`, headers: { allow } });
    this.booted.errors.answer(refusal, this.globalFilters!, request, response);
    return true;
  }
}

/** Inside middleware, `url` has lost the part on which the middleware is mounted. */
const urlOf = (request: HttpRequest): string => (request as { originalUrl?: string }).originalUrl ?? request.url;
