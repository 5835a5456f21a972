// Serves rows from a generator, and keeps the peak of its resident memory meanwhile.
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CqrsModule, Query, QueryHandler } from '@nestjs/cqrs';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { ApiProperty } from '@nestjs/swagger';
import { IsInt } from 'class-validator';
import { Api, CommandApiModule } from 'nest-command-api';
import { greetBenchmark } from '../support/server-process.js';

class Row {
  @ApiProperty() id!: number;
  @ApiProperty() title!: string;
  @ApiProperty() email!: string;
  @ApiProperty() done!: boolean;
}

@Api.Get('/rows', {
  returns: [Row],
  produces: ['application/json', 'application/x-ndjson', 'text/event-stream', 'text/csv'],
})
class ListRows extends Query<AsyncIterable<Row>> {
  @IsInt() count!: number;
}

let peak = 0;
const sample = (): number => (peak = Math.max(peak, process.memoryUsage.rss()));

async function* rows(count: number): AsyncGenerator<Row & { secret: string }> {
  for (let id = 1; id <= count; id++) {
    // A timer alone would miss the peak of a stream that never lets go of the event loop.
    if (id % 1000 === 0) sample();
    yield { id, title: `Row ${id} of a long export`, email: `user${id}@example.com`, done: id % 2 === 0, secret: 'x' };
  }
}

@QueryHandler(ListRows)
class ListRowsHandler {
  async execute({ count }: ListRows): Promise<AsyncIterable<Row>> {
    peak = 0;
    return rows(count);
  }
}

@Api.Get('/peak')
class GetPeak extends Query<number> {}

@QueryHandler(GetPeak)
class GetPeakHandler {
  async execute(): Promise<number> {
    return sample();
  }
}

@Module({ imports: [CqrsModule.forRoot(), CommandApiModule.forRoot()], providers: [ListRowsHandler, GetPeakHandler] })
class AppModule {}

const adapter = process.argv[2] === 'fastify' ? new FastifyAdapter() : new ExpressAdapter();
const app = await NestFactory.create(AppModule, adapter, { logger: ['error'] });
await app.listen(0, '127.0.0.1');

setInterval(sample, 10).unref();
greetBenchmark({ url: await app.getUrl() });
