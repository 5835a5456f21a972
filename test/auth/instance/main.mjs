// One instance of an app with sessions, in a process of its own. Each message from the parent starts a new app.
import { createRequire, register } from 'node:module';
import 'reflect-metadata';

register('./typescript-hooks.mjs', import.meta.url);
const { startGuarded, startWithSessions, stopApps } = await import('../app.ts');
const { RedisSessionStore } = await import('nest-command-api/redis');
const { SqlSessionStore } = await import('nest-command-api/sql');

process.on('disconnect', () => process.exit());
process.on('message', async ({ adapter = 'fastify', kind, place, keys }) => {
  await stopApps();
  const store = kind && new (kind === 'redis' ? RedisSessionStore : SqlSessionStore)(place);
  const { url, logs } = await (store
    ? startWithSessions(adapter, { store }, { keys })
    : startGuarded(adapter, { keys }));
  process.send({ url, logs, loaded: Object.keys(createRequire(import.meta.url).cache) });
});
process.send('ready');
