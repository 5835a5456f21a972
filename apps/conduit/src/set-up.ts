import type { INestApplication } from '@nestjs/common';
import { setupApiDocs } from 'nest-command-api';

/** All that is set on the app itself, so that tests run what `main.ts` runs. */
export function setUp(app: INestApplication): void {
  app.setGlobalPrefix('api');
  app.enableCors({ methods: ['GET', 'POST', 'PUT', 'DELETE'] });
  setupApiDocs(app, { title: 'Conduit', description: 'The RealWorld API: a small site for articles.' });
}
