import { Module, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CqrsModule } from '@nestjs/cqrs';

/** Starts a Nest app with the bus and the given parts, and gives its URL. */
export async function listen(adapter: string, { imports = [], ...parts }: ModuleMetadata): Promise<string> {
  @Module({ imports: [CqrsModule.forRoot(), ...imports], ...parts })
  class AppModule {}

  const http =
    adapter === 'fastify'
      ? new (await import('@nestjs/platform-fastify')).FastifyAdapter()
      : new (await import('@nestjs/platform-express')).ExpressAdapter();
  const app = await NestFactory.create(AppModule, http, { logger: ['error', 'warn'] });
  await app.listen(0, '127.0.0.1');
  return app.getUrl();
}
