// Takes uploads on the adapter that its first argument names.
import { createHash } from 'node:crypto';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CommandHandler, CqrsModule } from '@nestjs/cqrs';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Api, CommandApiModule, FromFile, Upload } from 'nest-command-api';
import { greetBenchmark } from '../support/server-process.js';

const [adapter, uploadDirectory] = process.argv.slice(2);
const maxSize = 2 ** 32;

@Api.Post('/multipart')
class TakeForm {
  @FromFile({ maxSize }) file!: Upload;
}

@Api.Post('/raw')
class TakeBody {
  @FromFile({ maxSize, raw: true }) file!: Upload;
}

/** Reads the file back, as a handler that passes it on would. */
class ReadBack {
  async execute({ file }: { file: Upload }): Promise<{ sha256: string }> {
    const hash = createHash('sha256');
    for await (const chunk of file.stream()) hash.update(chunk as Buffer);
    return { sha256: hash.digest('hex') };
  }
}

@CommandHandler(TakeForm)
class TakeFormHandler extends ReadBack {}

@CommandHandler(TakeBody)
class TakeBodyHandler extends ReadBack {}

@Module({
  imports: [CqrsModule.forRoot(), CommandApiModule.forRoot({ uploadDirectory })],
  providers: [TakeFormHandler, TakeBodyHandler],
})
class AppModule {}

const http = adapter === 'fastify' ? new FastifyAdapter() : new ExpressAdapter();
const app = await NestFactory.create(AppModule, http, { logger: ['error'] });
await app.listen(0, '127.0.0.1');
greetBenchmark({ url: await app.getUrl() });
