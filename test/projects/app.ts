import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { createApp } from '../../apps/projects/src/create-app.js';
import { senderTo } from '../support/app.js';

export const PASSWORD = 'correct horse battery';

/** Starts the example on loopback, in a temporary data folder unless the settings name one. */
export async function startProjects(adapter, settings: any = {}) {
  const dataFolder = settings.dataFolder ?? mkdtempSync(join(tmpdir(), 'projects-'));
  const http = adapter === 'fastify' ? new FastifyAdapter() : new ExpressAdapter();
  const options = { logger: ['error'], abortOnError: false, forceCloseConnections: true };
  const app = await createApp({ ...settings, dataFolder }, http, options);
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  const send = senderTo(url);

  /** Gives the tokens, and a `send` that carries the access token. */
  async function logIn(username, password = PASSWORD) {
    const { json: tokens } = await send('POST /auth/login', { body: { username, password } });
    const authorization = `Bearer ${tokens.access_token}`;
    const sendAs = (line, request: any = {}) =>
      send(line, { ...request, headers: { authorization, ...request.headers } });
    return { username, tokens, send: sendAs };
  }

  /** Registers a new account, and logs it in. */
  async function signUp(username = `user-${randomBytes(4).toString('hex')}`) {
    const { json } = await send('POST /accounts', { body: { username, password: PASSWORD } });
    return { id: json.id, ...(await logIn(username)) };
  }

  async function close() {
    await app.close();
    if (!settings.dataFolder) rmSync(dataFolder, { recursive: true });
  }
  return { app, url, dataFolder, send, logIn, signUp, close };
}

/** The example, for as long as the enclosing `describe`. */
export function useProjects(adapter, settings?) {
  const running = {} as Awaited<ReturnType<typeof startProjects>>;
  beforeAll(async () => Object.assign(running, await startProjects(adapter, settings)));
  afterAll(() => running.close?.());
  return running;
}
