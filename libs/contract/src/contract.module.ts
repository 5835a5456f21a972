import { type DynamicModule, type FactoryProvider, Module, type ModuleMetadata } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import type { ContractOptions } from './contract-options.js';
import { ContractExtension } from './serve/contract.extension.js';
import { LoadedContracts } from './serve/loaded-contracts.js';
import { NotImplementedController } from './serve/not-implemented.controller.js';

/** What `ContractModule.forRootAsync` takes. */
export interface ContractAsyncOptions extends Pick<ModuleMetadata, 'imports'> {
  inject?: FactoryProvider['inject'];
  useFactory(...dependencies: never[]): ContractOptions | Promise<ContractOptions>;
}

/** One for the app, however often `forRoot` is imported, since only all documents together know every operationId. */
@Module({ imports: [DiscoveryModule], providers: [ContractExtension, NotImplementedController] })
class ContractCoreModule {}

/** Serves the operations of OpenAPI documents. Import it beside `CommandApiModule`. */
@Module({})
export class ContractModule {
  static forRoot(options: ContractOptions): DynamicModule {
    return this.forRootAsync({ useFactory: () => options });
  }

  static forRootAsync({ imports = [], inject, useFactory }: ContractAsyncOptions): DynamicModule {
    const load = async (...dependencies: never[]) => LoadedContracts.load(await useFactory(...dependencies));
    return {
      module: ContractModule,
      imports: [ContractCoreModule, ...imports],
      providers: [{ provide: LoadedContracts, inject, useFactory: load }],
    };
  }
}
