import type { INestApplication } from '@nestjs/common';
import { loadPeer } from '../../../support/src/index.js';

interface Fastify {
  register(plugin: unknown, options?: object): unknown;
}

/**
 * The app, ready to serve Swagger UI's files. Fastify needs an optional package for that. Nest would end the process
 * for want of it; this way `app.listen` fails, with the install command.
 */
export function withStaticFiles(app: INestApplication): INestApplication {
  if (app.getHttpAdapter().getType() !== 'fastify') return app;
  const fastify: Fastify = app.getHttpAdapter().getInstance();
  const load = (): Promise<{ fastifyStatic: unknown }> => loadPeer('@fastify/static', () => import('@fastify/static'));
  fastify.register(async () => void (await load()));
  const useStaticAssets = (options: object): unknown =>
    fastify.register(async (scope: Fastify) => void scope.register((await load()).fastifyStatic, options));
  return Object.create(app, { useStaticAssets: { value: useStaticAssets } });
}
