import { Command, EventBus, Query } from '@nestjs/cqrs';
import { IsOptional } from 'class-validator';
import { Api, FromClaim, FromUser, setupApiDocs } from 'nest-command-api';
import { Argon2Hasher, inMemoryUsers, JwtAuthModule, Public } from 'nest-command-api/auth';
import { handlerFor, startApp } from '../support/app.js';
import { claimsOf, secret } from './keys.js';

export const PASSWORD = 'correct horse battery staple';
export const hasher = new Argon2Hasher({ memoryCost: 64, timeCost: 1 });
export const bearer = (token) => ({ authorization: `Bearer ${token}` });
export const sid = (tokens) => claimsOf(tokens.access_token).sid;
export const statusesOf = (replies) => replies.map(({ status }) => status);
export const times = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)));
export const echo = (message) => handlerFor(message, (received) => ({ ...received }));

@Api.Get('/me')
class GetMe extends Query<unknown> {
  @FromClaim('sub') @IsOptional() sub?: string;
  @FromUser() user!: object;
}
@Api.Get('/open')
@Public()
class GetOpen extends Query<unknown> {
  @FromClaim('sub') @IsOptional() sub?: string;
}
@Api.Get('/news')
@Public()
class GetNews extends Query<unknown> {}
@Api.Post('/notes')
class AddNote extends Command<unknown> {}

const running = [];

export const stopApps = () => Promise.all(running.splice(0).map((app) => app.close()));

/** An app with a few routes, guarded with the given options. It lives until `stopApps`. */
export async function startGuarded(adapter, options = {}, { providers = [], setup = undefined, ...definition } = {}) {
  const started = await startApp(adapter, {
    imports: [JwtAuthModule.forRoot({ keys: [{ alg: 'HS256', secret }], ...options })],
    providers: [...[GetMe, GetOpen, GetNews, AddNote].map(echo), ...providers],
    setup: async (app) => {
      await setup?.(app);
      setupApiDocs(app);
    },
    ...definition,
  });
  running.push(started);
  const events = [];
  started.app.get(EventBus).subscribe((event) => events.push(event));
  return { ...started, events, get: (token) => started.app.get(token) };
}

/** What a client of the session endpoints does, given a way to send. */
export function clientOf(send) {
  const tryLogin = (body = {}, headers = {}) =>
    send('POST /auth/login', { body: { username: 'ada', password: PASSWORD, ...body }, headers });
  return {
    tryLogin,
    login: async (body?, headers?) => (await tryLogin(body, headers)).json,
    refresh: ({ refresh_token }) => send('POST /auth/refresh', { body: { refresh_token } }),
    as: ({ access_token }, route) => send(route, { headers: bearer(access_token) }),
  };
}

/** The same with sessions for two users, ada and bo, whose rows a test may change. */
export async function startWithSessions(adapter, sessions = {}, options = {}, definition = {}) {
  const passwordHash = await hasher.hash(PASSWORD);
  const rows = [
    { id: 'u1', username: 'ada', passwordHash, roles: ['editor'] },
    { id: 'u2', username: 'bo', passwordHash },
  ];
  const users = {
    ...inMemoryUsers(rows),
    updatePasswordHash: (id, hash) => (rows.find((row) => row.id === id).passwordHash = hash),
    findByIdentity: ({ provider, subject }) => (`${provider} ${subject}` === 'acme ada-at-acme' ? rows[0] : undefined),
  };
  const app = await startGuarded(adapter, { sessions: { users, hasher, ...sessions }, ...options }, definition);
  return { ...app, ...clientOf(app.send), users: rows };
}
