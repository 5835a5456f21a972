import { type DynamicModule, type FactoryProvider, Inject, Module, type ModuleMetadata } from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost, ModuleRef, ModulesContainer } from '@nestjs/core';
import { ApiDescriber } from './openapi/api-describer.js';
import { loadPluginMetadata, type PluginMetadata } from './model/type-notes.js';
import { type CommandApiOptions, SETTINGS, type Settings, settingsOf } from './options.js';
import { cutEventStreams } from './response/stream-ends.js';
import { boot } from './routing/boot.js';
import { NestInternals } from './routing/nest-internals.js';
import { RouteMounter } from './routing/route-mounter.js';
import { ServedOperations } from './routing/served-operations.js';

/** What `CommandApiModule.forRootAsync` takes. */
export interface CommandApiAsyncOptions extends Pick<ModuleMetadata, 'imports'> {
  inject?: FactoryProvider['inject'];
  useFactory(...dependencies: never[]): CommandApiOptions | Promise<CommandApiOptions>;
}

// Asynchronous, so that the routes exist when NestFactory.create returns and Swagger scans the app.
const mounterProvider: FactoryProvider<RouteMounter> = {
  provide: RouteMounter,
  inject: [SETTINGS, ServedOperations, ModuleRef, ModulesContainer, ApplicationConfig, HttpAdapterHost],
  async useFactory(
    settings: Settings,
    served: ServedOperations,
    moduleRef: ModuleRef,
    modules: ModulesContainer,
    config: ApplicationConfig,
    host: HttpAdapterHost,
  ) {
    if ([...modules.values()].filter(({ providers }) => providers.has(RouteMounter)).length > 1) {
      throw new Error('CommandApiModule.forRoot() is imported twice. Import it once, in the root module.');
    }
    const nest = new NestInternals(moduleRef, modules, config);
    const booted = await boot(nest, moduleRef, settings, RouteMounter);
    served.add(booted.routes);
    const mounter = new RouteMounter(booted, nest, config, modules, settings);
    // A testing module gets its adapter later, and a worker never does.
    if (host.httpAdapter) mounter.attach(host.httpAdapter);
    else host.init$.subscribe(() => host.httpAdapter && mounter.attach(host.httpAdapter));
    return mounter;
  },
};

/** Serves every command and query that has an `Api` decorator and a handler. Import it once, beside `CqrsModule`. */
@Module({})
export class CommandApiModule {
  /** @internal */
  constructor(@Inject(ServedOperations) private readonly served: ServedOperations) {}

  /** @internal */
  beforeApplicationShutdown(): void {
    for (const { operation } of this.served.all) cutEventStreams(operation);
  }

  static forRoot(options: CommandApiOptions = {}): DynamicModule {
    return this.forRootAsync({ useFactory: () => options });
  }

  /** For the compiler plugin under SWC: takes the generated `metadata.ts`. Await it before `NestFactory.create`. */
  static loadPluginMetadata(metadata: PluginMetadata): Promise<void> {
    return loadPluginMetadata(metadata);
  }

  static forRootAsync({ imports, inject, useFactory }: CommandApiAsyncOptions): DynamicModule {
    const settings = async (...dependencies: never[]): Promise<Settings> =>
      settingsOf(await useFactory(...dependencies));
    return {
      module: CommandApiModule,
      global: true,
      imports,
      providers: [
        { provide: SETTINGS, inject, useFactory: settings },
        ServedOperations,
        { provide: ApiDescriber, useValue: new ApiDescriber() },
        mounterProvider,
      ],
      exports: [ServedOperations],
    };
  }
}
