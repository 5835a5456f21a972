import { type DynamicModule, Module } from '@nestjs/common';
import { QueueModule } from 'nest-command-api/queue';
import { ProjectsModule } from '../projects/projects.module.js';
import type { Settings } from '../settings.js';
import { BuildReportHandler } from './build-report.command.js';

@Module({ imports: [ProjectsModule], providers: [BuildReportHandler] })
export class ReportsModule {
  static forRoot({ redisUrl: url, redisPrefix: keyPrefix }: Settings): DynamicModule {
    return { module: ReportsModule, imports: [QueueModule.forRoot({ connection: { url }, keyPrefix })] };
  }
}
