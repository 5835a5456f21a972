import { NestFactory } from '@nestjs/core';
import { setupApiDocs } from 'nest-command-api';
import { AppModule } from './app.module.js';

async function bootstrap() {
  const app = await NestFactory.create(AppModule, { logger: ['error'] });
  setupApiDocs(app, { title: 'Hotels' });
  await app.listen(0, '127.0.0.1');
  console.log(await app.getUrl());
}

void bootstrap();
