import { NestFactory } from '@nestjs/core';
import { ConduitModule } from './conduit.module.js';
import { setUp } from './set-up.js';

const app = await NestFactory.create(ConduitModule);
setUp(app);
app.enableShutdownHooks();
await app.listen(process.env.PORT || 3000, '127.0.0.1');

const url = await app.getUrl();
console.log(`Conduit is at ${url}/api, and its docs are at ${url}/docs\n  curl ${url}/api/articles`);
