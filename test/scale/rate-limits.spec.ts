import { UseGuards } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { SkipThrottle, Throttle, ThrottlerGuard, ThrottlerModule } from '@nestjs/throttler';
import { Api, createApiDocument } from 'nest-command-api';
import { ADAPTERS, handlerFor, useApp } from '../support/app.js';

@Api.Post('/strict')
@Throttle({ default: { limit: 1 } })
class Strict {}

@Api.Post('/usual')
class Usual {}

@Api.Post('/other')
class Other {}

@Api.Post('/free')
@SkipThrottle()
class Free {}

@Api.Post('/guarded')
@UseGuards(ThrottlerGuard)
class Guarded {}

async function statusesOf(app, path) {
  const statuses = [];
  for (let count = 0; count < 3; count++) statuses.push((await app.send(`POST ${path}`)).status);
  return statuses;
}
const documents429 = ({ app }, path) => '429' in createApiDocument(app, { title: 'T' }).paths[path].post.responses;

describe.each(ADAPTERS)('@nestjs/throttler on %s', (adapter) => {
  describe('as a global guard', () => {
    const app = useApp(adapter, {
      imports: [ThrottlerModule.forRoot([{ limit: 2, ttl: 60_000 }])],
      providers: [
        { provide: APP_GUARD, useClass: ThrottlerGuard },
        ...[Strict, Usual, Other, Free].map((type) => handlerFor(type)),
      ],
    });

    it('counts each command by itself, against its own limit', async () => {
      expect(await statusesOf(app, '/strict')).toEqual([201, 429, 429]);
      expect(await statusesOf(app, '/usual')).toEqual([201, 201, 429]);
      expect(await statusesOf(app, '/other')).toEqual([201, 201, 429]);
      expect(await statusesOf(app, '/free')).toEqual([201, 201, 201]);
    });

    it('refuses with a problem and Retry-After', async () => {
      await app.send('POST /strict');
      const { headers, json } = await app.send('POST /strict');
      expect(headers['content-type']).toMatch(/^application\/problem\+json/);
      expect(json).toMatchObject({ status: 429, title: 'Too Many Requests' });
      expect(Number(headers['retry-after'])).toBeGreaterThan(0);
    });

    it('documents the 429 where it can happen', () => {
      expect([documents429(app, '/usual'), documents429(app, '/free')]).toEqual([true, false]);
    });
  });

  describe('on one command, with a named limit', () => {
    const app = useApp(adapter, {
      imports: [ThrottlerModule.forRoot([{ name: 'short', limit: 1, ttl: 60_000 }])],
      providers: [handlerFor(Guarded), handlerFor(Usual)],
    });

    it('limits that command alone, and still sends Retry-After', async () => {
      expect(await statusesOf(app, '/guarded')).toEqual([201, 429, 429]);
      expect(await statusesOf(app, '/usual')).toEqual([201, 201, 201]);
      expect(Number((await app.send('POST /guarded')).headers['retry-after'])).toBeGreaterThan(0);
      expect([documents429(app, '/guarded'), documents429(app, '/usual')]).toEqual([true, false]);
    });
  });
});
