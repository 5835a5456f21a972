// Boots one document in a fresh process, and prints what that took as JSON.
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { Module, type Provider } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CqrsModule } from '@nestjs/cqrs';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { CommandApiModule, createApiDocument, ServedOperations } from 'nest-command-api';
import { ContractModule } from 'nest-command-api/contract';

export interface Boot {
  readonly bootMs: number;
  readonly docsMs: number;
  readonly megabytes: number;
  /** How many operations answered with each status. */
  readonly statuses: Record<number, number>;
}

const [document, handlersFile] = process.argv.slice(2);
const { handlers } = (await import(pathToFileURL(handlersFile).href)) as { handlers: Provider[] };

@Module({
  imports: [CqrsModule.forRoot(), CommandApiModule.forRoot(), ContractModule.forRoot({ document, strict: true })],
  providers: handlers,
})
class AppModule {}

const start = performance.now();
const app = await NestFactory.create(AppModule, new FastifyAdapter(), { logger: false, abortOnError: false });
await app.listen(0, '127.0.0.1');
const booted = performance.now();
const megabytes = process.memoryUsage.rss() / 1e6;
createApiDocument(app);
const docsMs = performance.now() - booted;

const statuses: Boot['statuses'] = {};
for (const route of app.get(ServedOperations).all) {
  const { method, message } = route.operation;
  const path = route.paths()[0].replace(/\{[^}]+\}/g, '1');
  const reply = await fetch((await app.getUrl()) + path, { method });
  await reply.arrayBuffer();
  // A skeleton answers 501, a guard 401 and the validator 400.
  assert([400, 401, 501].includes(reply.status), `${message.name}: ${method} ${path} answered ${reply.status}`);
  statuses[reply.status] = (statuses[reply.status] ?? 0) + 1;
}
await app.close();
console.log(JSON.stringify({ bootMs: booted - start, docsMs, megabytes, statuses } satisfies Boot));
