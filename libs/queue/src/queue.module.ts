import { type DynamicModule, type FactoryProvider, Module, type ModuleMetadata } from '@nestjs/common';
import { LazyModuleLoader } from '@nestjs/core';
import type { ConnectionOptions } from 'bullmq';
import { ServedOperations } from '../../core/src/index.js';
import { loadPeer } from '../../support/src/index.js';
import { CommandWorker } from './command-worker.js';
import { Connections } from './connections.js';
import { JobStore } from './job-store.js';
import { type QueueOptions, type QueueSettings, queueSettingsOf } from './queue-options.js';
import { QueueExtension } from './queue.extension.js';

/** What `QueueModule.forRootAsync` takes. */
export interface QueueAsyncOptions extends Pick<ModuleMetadata, 'imports'> {
  inject?: FactoryProvider['inject'];
  useFactory(...dependencies: never[]): QueueOptions | Promise<QueueOptions>;
}

const QUEUE_NAME = 'command-api';
const SETTINGS = Symbol('QueueSettings');

@Module({})
class QueueSettingsModule {}

/** Serves `@Queued()` commands on BullMQ, and works on them. Import it once, in the root module. */
@Module({})
export class QueueModule {
  static forRoot(options: QueueOptions = {}): Promise<DynamicModule> {
    return this.forRootAsync({ useFactory: () => options });
  }

  static async forRootAsync({ imports, inject = [], useFactory }: QueueAsyncOptions): Promise<DynamicModule> {
    const bullmq = await loadPeer('bullmq', () => import('bullmq'));
    const { BullModule, getQueueToken, getSharedConfigToken } = await loadPeer(
      '@nestjs/bullmq',
      () => import('@nestjs/bullmq'),
    );

    const settings: FactoryProvider<QueueSettings> = {
      provide: SETTINGS,
      inject: [{ token: getSharedConfigToken(), optional: true }, ...inject],
      async useFactory(shared: QueueOptions | undefined, ...dependencies: unknown[]) {
        const options = await useFactory(...(dependencies as never[]));
        return queueSettingsOf({ ...options, connection: checked(options.connection ?? shared?.connection) });
      },
    };
    const connections: FactoryProvider = {
      provide: Connections,
      inject: [SETTINGS],
      useFactory: ({ connection }: QueueSettings) => new Connections(connection!),
    };
    const jobs: FactoryProvider = {
      provide: JobStore,
      inject: [SETTINGS, Connections, LazyModuleLoader],
      useFactory: ({ keyPrefix }: QueueSettings, connections: Connections, loader: LazyModuleLoader) =>
        new JobStore(async () => {
          const queueModule = BullModule.registerQueue({
            name: QUEUE_NAME,
            connection: connections.forRequests() as ConnectionOptions,
            ...(keyPrefix !== undefined && { prefix: keyPrefix }),
            // A check that an outage interrupts would leave the queue broken for good. The worker makes it.
            skipVersionCheck: true,
          });
          return (await loader.load(() => queueModule)).get(getQueueToken(QUEUE_NAME));
        }),
    };
    const extension: FactoryProvider = {
      provide: QueueExtension,
      inject: [JobStore, SETTINGS, ServedOperations],
      useFactory: (jobs: JobStore, settings: QueueSettings, served: ServedOperations) =>
        new QueueExtension({ jobs, served, settings }),
    };
    const worker: FactoryProvider = {
      provide: CommandWorker,
      inject: [JobStore, SETTINGS, QueueExtension, Connections],
      useFactory: (jobs: JobStore, settings: QueueSettings, { queued }: QueueExtension, connections: Connections) =>
        new CommandWorker(bullmq, jobs, queued, settings, connections),
    };
    const providers = [settings, connections];
    const settingsModule = { module: QueueSettingsModule, imports, providers, exports: [SETTINGS, Connections] };
    return { module: QueueModule, imports: [settingsModule], providers: [jobs, extension, worker] };
  }
}

/** BullMQ would fall back on localhost, as when an environment variable is unset. */
function checked(connection: object | undefined): object {
  const isUnset = !connection || typeof connection !== 'object' || ('url' in connection && !connection.url);
  if (!isUnset) return connection;
  throw new TypeError(
    "QueueModule needs a connection. Give { connection: { url: 'redis://…' } }, or import BullModule.forRoot().",
  );
}
