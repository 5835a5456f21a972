// The only file that reaches past Nest's public API. Its spec fails when what it relies on has moved.
import { Scope, type Type } from '@nestjs/common';
import { MODULE_PATH } from '@nestjs/common/constants.js';
import {
  ApplicationConfig,
  type ContextId,
  ContextIdFactory,
  type ModuleRef,
  type ModulesContainer,
  type NestContainer,
  RouterModule,
} from '@nestjs/core';
import { GuardsContextCreator } from '@nestjs/core/guards/guards-context-creator.js';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host.js';
import { STATIC_CONTEXT } from '@nestjs/core/injector/constants.js';
import type { Injector } from '@nestjs/core/injector/injector.js';
import type { InstanceWrapper } from '@nestjs/core/injector/instance-wrapper.js';
import { InterceptorsConsumer } from '@nestjs/core/interceptors/interceptors-consumer.js';
import { InterceptorsContextCreator } from '@nestjs/core/interceptors/interceptors-context-creator.js';
import { REQUEST_CONTEXT_ID } from '@nestjs/core/router/request/request-constants.js';
import { RoutePathFactory } from '@nestjs/core/router/route-path-factory.js';
import { RouterExceptionFilters } from '@nestjs/core/router/router-exception-filters.js';
import type { Class } from '../declare/class.js';
import { KEYS } from './metadata-keys.js';
import type { ControllerPlan, Enhancers, Filters, Member, MountedController, NestModule } from './nest-types.js';

export class NestInternals {
  private readonly container: NestContainer;
  private readonly injector: Injector;
  private readonly interceptorsConsumer = new InterceptorsConsumer();
  private scopedGlobalEnhancers?: InstanceWrapper[];

  constructor(
    private readonly moduleRef: ModuleRef,
    private readonly modules: ModulesContainer,
    private readonly config: ApplicationConfig,
  ) {
    this.container = Reflect.get(moduleRef, 'container');
    this.injector = Reflect.get(moduleRef, 'injector');
  }

  /**
   * Waits for the providers that extend `base`, and gives them. A factory may make anything, so all are awaited,
   * but for the caller's own. Nest builds providers side by side, so this changes no order.
   */
  async settleProviders<T>(base: Class<T>, caller: unknown): Promise<{ instances: T[]; scoped: Class[] }> {
    const extendsBase = ({ metatype }: InstanceWrapper): boolean => metatype?.prototype instanceof base;
    const wrappers = this.wrappers('providers').filter(({ token }) => token !== caller);
    const awaited = wrappers.filter((it) => it.inject || extendsBase(it) || it.metatype === RouterModule);
    await Promise.all(awaited.map((wrapper) => this.injector.loadProvider(wrapper, wrapper.host!)));
    const found = wrappers.filter((wrapper) => wrapper.instance instanceof base || extendsBase(wrapper));
    const isSingleton = (wrapper: InstanceWrapper): boolean => wrapper.isDependencyTreeStatic() && !wrapper.isTransient;
    return {
      instances: found.filter(isSingleton).map(({ instance }) => instance),
      scoped: found.filter((wrapper) => !isSingleton(wrapper)).map(({ metatype }) => metatype as Class),
    };
  }

  members(kind: 'providers' | 'controllers'): Member[] {
    return this.wrappers(kind).flatMap((wrapper) => {
      const type: Class | undefined =
        wrapper.inject || !wrapper.metatype ? wrapper.instance?.constructor : wrapper.metatype;
      if (typeof type !== 'function' || wrapper.isAlias) return [];
      return [{ type, module: wrapper.host!, isStatic: () => wrapper.isDependencyTreeStatic() }];
    });
  }

  hasProvider(token: Type): boolean {
    return [...this.modules.values()].some((module) => module.providers.has(token));
  }

  /** The prefix that `RouterModule` gives a module. */
  pathOf({ metatype }: NestModule): string {
    const own: string | undefined = Reflect.getMetadata(MODULE_PATH + this.modules.applicationId, metatype);
    return own ?? Reflect.getMetadata(MODULE_PATH, metatype) ?? '';
  }

  /** The app's provider of this class if it has one, else an instance built in `module`. */
  async singleton<T>(type: Type<T>, module: NestModule): Promise<T> {
    const provider = [module, ...this.modules.values()].map((it) => it.providers.get(type)).find(Boolean);
    const wrapper = provider ?? this.addInjectable(type, module);
    if (provider) await this.injector.loadProvider(provider, provider.host!);
    else await this.injector.loadInjectable(wrapper, module);
    if (wrapper.isDependencyTreeStatic() && !wrapper.isTransient) return wrapper.instance as T;
    throw new Error('It is request-scoped or transient, but one instance must serve all requests.');
  }

  /** Nest has scanned for enhancers already, and would silently skip those that it did not find then. */
  async mount(plan: ControllerPlan): Promise<MountedController> {
    const { type, handler, module } = plan;
    this.scopedGlobalEnhancers ??= this.wrappers('injectables').filter(({ token }) =>
      /^APP_\w+ \(UUID/.test(String(token)),
    );
    const enhancers = [
      ...plan.injectables.map((it) => this.addInjectable(it.type, module)),
      ...this.scopedGlobalEnhancers,
    ];
    await Promise.all(enhancers.map((enhancer) => this.injector.loadInjectable(enhancer, enhancer.host!)));

    module.addController(type);
    const wrapper = module.controllers.get(type)!;
    for (const enhancer of enhancers) wrapper.addEnhancerMetadata(enhancer);
    this.injector.loadPrototype(wrapper, module.controllers);
    await this.injector.loadController(wrapper, module);
    this.checkMethods(plan, STATIC_CONTEXT);

    const isDurable = wrapper.isDependencyTreeDurable();
    return {
      isStatic: wrapper.isDependencyTreeStatic(),
      pathsOf: (template) => this.pathsOf(plan, template),
      staticEnhancers: () => this.enhancersOf(plan, STATIC_CONTEXT),
      enhancersFor: async (request) => {
        const contextId = this.contextIdOf(request, isDurable);
        await this.injector.loadPerContext(wrapper.instance, module, module.controllers, contextId, wrapper);
        this.checkMethods(plan, contextId);
        return this.enhancersOf(plan, contextId);
      },
      contextOf: (request, response) => new ExecutionContextHost([request, response, undefined], type, handler),
      intercept: (interceptors, context, work) =>
        this.interceptorsConsumer.intercept(
          [...interceptors],
          context.getArgs(),
          wrapper.instance,
          handler,
          work,
          'http',
        ),
    };
  }

  /** The scope in which request-scoped providers are built for a request, with that request as `REQUEST`. */
  contextIdOf(request: object, isDurable = false): ContextId {
    const contextId = ContextIdFactory.getByRequest(request);
    if (!Reflect.get(request, REQUEST_CONTEXT_ID)) {
      Object.defineProperty(request, REQUEST_CONTEXT_ID, { value: contextId });
      const provided = isDurable ? contextId.payload : Object.assign(request, contextId.payload);
      this.moduleRef.registerRequestByContextId(provided, contextId);
    }
    return contextId;
  }

  /** The global filters that are registered now. */
  globalFilters(): Filters {
    const config = new ApplicationConfig();
    config.useGlobalFilters(...this.config.getGlobalFilters());
    return this.filtersOf(config, 0, [{}, () => undefined, undefined]);
  }

  private pathsOf({ handler, module }: ControllerPlan, template: string): string[] {
    const versioningOptions = this.config.getVersioning();
    const parts = {
      ctrlPath: template,
      modulePath: this.pathOf(module),
      globalPrefix: this.config.getGlobalPrefix(),
      methodVersion: Reflect.getMetadata(KEYS.version, handler) ?? versioningOptions?.defaultVersion,
      versioningOptions,
    };
    return new RoutePathFactory(this.config).create(parts, Reflect.getMetadata(KEYS.method, handler));
  }

  /** Nest drops an enhancer that lacks its method without a word. A request-scoped one exists only in a request. */
  private checkMethods(plan: ControllerPlan, contextId: ContextId): void {
    for (const { type, method } of plan.injectables) {
      if (contextId === STATIC_CONTEXT && !plan.module.injectables.get(type)!.isDependencyTreeStatic()) continue;
      if (typeof Object(this.instanceOf(type, plan, contextId))[method] === 'function') continue;
      throw new TypeError(`${type.name} has no ${method} method, so it would never run. Add one.`);
    }
  }

  private instanceOf(injectable: Type, { type, module }: ControllerPlan, contextId: ContextId): unknown {
    const wrapper = module.injectables.get(injectable)!;
    const parentId = contextId.getParent?.({ token: wrapper.token, isTreeDurable: wrapper.isDependencyTreeDurable() });
    return wrapper.getInstanceByContextId(parentId ?? contextId, module.controllers.get(type)!.id).instance;
  }

  private enhancersOf(plan: ControllerPlan, contextId: ContextId): Enhancers {
    const { type, handler, module, ownController, ownFilterCount } = plan;
    const { instance, id } = module.controllers.get(type)!;
    const args = [instance, handler, module.token, contextId, id] as const;
    return {
      guards: new GuardsContextCreator(this.container, this.config).create(...args),
      interceptors: new InterceptorsContextCreator(this.container, this.config).create(...args),
      filters: this.filtersOf(this.config, ownFilterCount, [...args]),
      controller: ownController && this.instanceOf(ownController, plan, contextId),
    };
  }

  private filtersOf(
    config: ApplicationConfig,
    ownCount: number,
    args: Parameters<RouterExceptionFilters['create']>,
  ): Filters {
    const create = () =>
      new RouterExceptionFilters(this.container, config, this.container.getHttpAdapterRef()).create(...args);
    const [all, specific] = [create(), create()];
    const filters: Parameters<typeof all.setCustomFilters>[0] = Reflect.get(all, 'filters');
    specific.setCustomFilters(filters.filter((it, index) => index < ownCount || it.exceptionMetatypes.length > 0));
    const hostOf = (request: unknown, response: unknown) => new ExecutionContextHost([request, response, undefined]);
    return {
      runSpecific: (error, request, response) => specific.invokeCustomFilters(error, hostOf(request, response)),
      runAll: (error, request, response) => all.next(error as Error, hostOf(request, response)),
    };
  }

  private addInjectable(type: Type, module: NestModule): InstanceWrapper {
    if (module.injectables.has(type)) return module.injectables.get(type)!;
    // A testing module's overrideGuard runs before we can add the guard. This lets overrideProvider do that job.
    const provider = module.providers.get(type);
    const isShared = provider && (provider.scope ?? Scope.DEFAULT) === Scope.DEFAULT;
    // Nest refuses a factory that asks for its own token, so it asks for an alias.
    const inject = isShared && [module.addProvider({ provide: Symbol(type.name), useExisting: type })];
    module.addInjectable(inject ? { provide: type, useFactory: (it: unknown) => it, inject } : type, 'guard');
    const wrapper = module.injectables.get(type)!;
    this.injector.loadPrototype(wrapper, module.injectables);
    return wrapper;
  }

  private wrappers(kind: 'providers' | 'controllers' | 'injectables'): InstanceWrapper[] {
    return [...this.modules.values()].flatMap((module) => [...module[kind].values()]);
  }
}
