import { mkdir } from 'node:fs/promises';
import type { INestApplication, NestApplicationOptions } from '@nestjs/common';
import { type AbstractHttpAdapter, NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { setupApiDocs } from 'nest-command-api';
import { AppModule } from './app.module.js';
import type { Settings } from './settings.js';

/** The whole app, ready to listen. */
export async function createApp(
  settings: Settings,
  adapter: AbstractHttpAdapter = new ExpressAdapter(),
  options?: NestApplicationOptions,
): Promise<INestApplication> {
  await mkdir(settings.dataFolder, { recursive: true });
  const app = await NestFactory.create(AppModule.forRoot(settings), adapter, options);
  setupApiDocs(app, {
    title: 'Projects',
    version: '1.0.0',
    description: 'A small project tracker. Register with `POST /accounts`, then log in with **Authorize**.',
  });
  return app;
}
