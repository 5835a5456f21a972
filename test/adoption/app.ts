import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CqrsModule } from '@nestjs/cqrs';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { CommandApiModule } from 'nest-command-api';
import { handlerFor, senderTo } from '../support/app.js';
import { SERVED_MESSAGES } from './after.js';
import { controllerWithout, PLAIN_MESSAGES } from './before.js';
import { ENHANCERS, setup } from './enhancers.js';
import { ROUTES, WORK } from './notes.js';

/** Starts the app with these routes moved. With no list at all, it is the app that has never heard of the module. */
export async function startNotes(adapter, moved?: string[], options?) {
  const messageOf = (route) => (moved?.includes(route) ? SERVED_MESSAGES : PLAIN_MESSAGES)[route];

  @Module({
    imports: [CqrsModule.forRoot(), ...(moved ? [CommandApiModule.forRoot(options)] : [])],
    controllers: [controllerWithout(moved ?? [])],
    providers: [...ENHANCERS, ...ROUTES.map((route) => handlerFor(messageOf(route), WORK[route]))],
  })
  class NotesModule {}

  const http = adapter === 'fastify' ? new FastifyAdapter() : new ExpressAdapter();
  const app = await NestFactory.create(NotesModule, http, { logger: false, abortOnError: false });
  setup(app);
  await app.listen(0, '127.0.0.1');
  const send = senderTo(await app.getUrl());

  return {
    /** All that a client can see of the answer, but for the date. */
    async ask(line, { headers = {}, body = undefined } = {}) {
      const reply = await send(line, { body, headers: { 'x-api-key': 'key', ...headers } });
      delete reply.headers.date;
      return reply;
    },
    close: () => app.close(),
  };
}
