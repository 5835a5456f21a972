import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { createTestClient, type TestClient } from 'nest-command-api/testing';
import { createApp } from '../../apps/projects/src/create-app.js';

export const PASSWORD = 'correct horse battery';

/** Sends a request as it is written. The kit holds each reply to the document, which does not list itself. */
const senderOf = (api: TestClient) => async (line, request?) => {
  const { status, headers, body } = await api.request(line, { check: !line.startsWith('GET /docs'), ...request });
  const isData = typeof body === 'object' && !Buffer.isBuffer(body);
  return { status, headers, json: body, text: isData ? JSON.stringify(body) : String(body ?? '') };
};

/** Starts the example on loopback, in a temporary data folder unless the settings name one. */
export async function startProjects(adapter, settings: any = {}) {
  const dataFolder = settings.dataFolder ?? mkdtempSync(join(tmpdir(), 'projects-'));
  const http = adapter === 'fastify' ? new FastifyAdapter() : new ExpressAdapter();
  const options = { logger: ['error'], abortOnError: false, forceCloseConnections: true };
  const app = await createApp({ ...settings, dataFolder }, http, options);
  const api = await createTestClient(app);
  const url = await app.getUrl();
  const send = senderOf(api);

  /** Gives the tokens, and an `api` and a `send` that carry the access token. */
  async function logIn(username, password = PASSWORD) {
    const { json: tokens } = await send('POST /auth/login', { body: { username, password } });
    const own = api.withHeaders({ authorization: `Bearer ${tokens.access_token}` });
    return { username, tokens, api: own, send: senderOf(own) };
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
  return { app, api, url, dataFolder, send, logIn, signUp, close };
}

/** The example, for as long as the enclosing `describe`. */
export function useProjects(adapter, settings?) {
  const running = {} as Awaited<ReturnType<typeof startProjects>>;
  beforeAll(async () => Object.assign(running, await startProjects(adapter, settings)));
  afterAll(() => running.close?.());
  return running;
}
