import { request as httpRequest } from 'node:http';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CommandHandler, CqrsModule, Query, QueryHandler } from '@nestjs/cqrs';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { CommandApiModule } from 'nest-command-api';

export const ADAPTERS = ['express', 'fastify'] as const;

/** A value as JSON that still tells its run-time type, so that a test can see what a handler got. */
export function reveal(value) {
  if (value instanceof Date) return `Date ${value.toISOString()}`;
  if (typeof value === 'bigint') return `bigint ${value}`;
  if (value instanceof Set || value instanceof Map) return { [value.constructor.name]: [...value].map(reveal) };
  if (Array.isArray(value)) return value.map(reveal);
  if (value === null || typeof value !== 'object') return value;
  const members = Object.entries(value).map(([key, member]) => [key, reveal(member)]);
  return Object.fromEntries(
    value.constructor?.name === 'Object' ? members : [['$', value.constructor?.name], ...members],
  );
}

/** A handler for `message` on its bus. By default it answers with what it was given. */
export function handlerFor(message, answer = reveal) {
  class Handler {
    async execute(received) {
      return answer(received);
    }
  }
  (message.prototype instanceof Query ? QueryHandler : CommandHandler)(message)(Handler);
  return Handler;
}

/** Sends `'POST /path'` over real HTTP. An object body goes as JSON; text and bytes go as they are. */
export const senderTo =
  (url) =>
  (line, { headers = {}, body = undefined } = {}) =>
    new Promise<any>((resolve, reject) => {
      const [method, path] = line.split(' ');
      const bytes =
        body === undefined || typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
      const defaults =
        bytes === undefined ? {} : { 'content-type': 'application/json', 'content-length': Buffer.byteLength(bytes) };
      const sent = Object.fromEntries(
        Object.entries({ ...defaults, ...headers }).filter(([, value]) => value !== undefined),
      );
      httpRequest(url, { method, path, headers: sent, agent: false }, (response) => {
        response.toArray().then((chunks) => {
          const text = Buffer.concat(chunks).toString();
          const json = text && /[/+]json/.test(response.headers['content-type'] ?? '') ? JSON.parse(text) : undefined;
          resolve({ status: response.statusCode, headers: response.headers, text, json });
        }, reject);
      })
        .on('error', reject)
        .end(bytes);
    });

/**
 * Starts an app on loopback. `options` go to CommandApiModule, `setup` is the app's main.ts,
 * `configure` is the root module's, and the rest is module metadata.
 */
export async function startApp(
  adapter,
  { options, setup, configure, appOptions, imports = [], ...metadata }: any = {},
) {
  @Module({ imports: [CqrsModule.forRoot(), CommandApiModule.forRoot(options), ...imports], ...metadata })
  class AppModule {
    configure(consumer) {
      configure?.(consumer);
    }
  }
  const logs: string[] = [];
  const record =
    (level) =>
    (...parts) =>
      logs.push(`${level} ${parts.join(' ')}`);
  const logger = { log: record('log'), warn: record('warn'), error: record('error') };
  const http = adapter === 'fastify' ? new FastifyAdapter() : new ExpressAdapter();
  const app = await NestFactory.create(AppModule, http, {
    logger,
    abortOnError: false,
    forceCloseConnections: true,
    ...appOptions,
  });
  await setup?.(app);
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  return { app, url, logs, send: senderTo(url), close: () => app.close() };
}

/** An app that lives as long as the enclosing `describe`. */
export function useApp(adapter, definition) {
  const running = {} as Awaited<ReturnType<typeof startApp>>;
  beforeAll(async () => Object.assign(running, await startApp(adapter, definition)));
  afterAll(() => running.close?.());
  return running;
}

export const pathsOf = (reply) => [...new Set(reply.json.violations?.map((it) => it.propertyPath))].sort();
