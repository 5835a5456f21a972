import { type DynamicModule, type FactoryProvider, Module, type ModuleMetadata } from '@nestjs/common';
import { ServedOperations } from '../../core/src/index.js';
import { IdempotencyExtension, type IdempotencyOptions } from './idempotency.extension.js';

/** What `IdempotencyModule.forRootAsync` takes. */
export interface IdempotencyAsyncOptions extends Pick<ModuleMetadata, 'imports'> {
  inject?: FactoryProvider['inject'];
  useFactory(...dependencies: never[]): IdempotencyOptions | Promise<IdempotencyOptions>;
}

/** Keeps the keys and replies of `@Idempotent()` commands. Import it once, in the root module. */
@Module({})
export class IdempotencyModule {
  static forRoot(options: IdempotencyOptions = {}): DynamicModule {
    return this.forRootAsync({ useFactory: () => options });
  }

  static forRootAsync({ imports, inject = [], useFactory }: IdempotencyAsyncOptions): DynamicModule {
    const extension = async (served: ServedOperations, ...dependencies: never[]) =>
      new IdempotencyExtension(await useFactory(...dependencies), served);
    return {
      module: IdempotencyModule,
      imports,
      providers: [{ provide: IdempotencyExtension, inject: [ServedOperations, ...inject], useFactory: extension }],
    };
  }
}
