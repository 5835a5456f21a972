import { randomInt } from 'node:crypto';
import { createApp } from './create-app.js';
import { settingsFrom } from './settings.js';

if (process.env.TRACE) (await import('./tracing.js')).printSpans();

const app = await createApp(settingsFrom(process.env));
app.enableShutdownHooks();
await app.listen(process.env.PORT || 3000, '127.0.0.1');

const url = await app.getUrl();
const account = JSON.stringify({ username: `guest${randomInt(1e6)}`, password: 'correct horse battery' });
console.log(`
Docs: ${url}/docs
MCP:  ${url}/mcp

Register, then log in here or with Authorize in the docs:
  curl ${url}/accounts -H 'Content-Type: application/json' -d '${account}'
  curl ${url}/auth/login -H 'Content-Type: application/json' -d '${account}'
`);
