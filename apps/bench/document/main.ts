// How long the OpenAPI document takes to build, against Swagger's for as many controller methods.
// The whole boot runs from the first decorator to the end of `app.init`.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { type INestApplication, Module, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { createApiDocument } from 'nest-command-api';
import { median } from '../support/statistics.js';
import { commands, controllers } from './apps.js';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const COUNTS = (process.env.COUNTS ?? '100,1000').split(',').map(Number);

const swaggers = (app: INestApplication): OpenAPIObject =>
  SwaggerModule.createDocument(app, new DocumentBuilder().setOpenAPIVersion('3.1.0').build());

const CONTENDERS: Record<string, [(count: number) => ModuleMetadata, (app: INestApplication) => OpenAPIObject]> = {
  commands: [commands, createApiDocument],
  'controllers, same responses': [(count) => controllers(count, true), swaggers],
  'controllers, no problems listed': [(count) => controllers(count, false), swaggers],
};

type Times = Record<'document' | 'whole', number>;

async function measure(name: string, count: number): Promise<Times> {
  const [declare, describe] = CONTENDERS[name];
  const started = performance.now();
  @Module(declare(count))
  class AppModule {}
  const app = await NestFactory.create(AppModule, { logger: ['error'] });
  const created = performance.now();
  const { paths, components } = describe(app);
  const document = performance.now() - created;
  await app.init();
  const times = { document, whole: performance.now() - started };
  assert.equal(Object.keys(paths).length, count);
  assert.ok(Object.keys(components!.schemas!).length > 2 * count);
  return times;
}

/** An app builds its document once, so each run is a new process, with nothing warmed up. */
const measureCold = (name: string, count: number): Times =>
  JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), name, String(count)]).toString());

function compare(count: number): object[] {
  const names = Object.keys(CONTENDERS);
  const rounds = Array.from({ length: ROUNDS }, () => names.map((name) => measureCold(name, count)));
  return names.map((name, at) => ({
    operations: count,
    as: name,
    'document, ms': Math.round(median(rounds.map((round) => round[at].document))),
    'boot with document, ms': Math.round(median(rounds.map((round) => round[at].whole))),
  }));
}

const [name, count] = process.argv.slice(2);
if (name) console.log(JSON.stringify(await measure(name, Number(count))));
else console.table(COUNTS.flatMap(compare));
