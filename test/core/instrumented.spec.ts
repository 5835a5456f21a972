import { Injectable, UseGuards } from '@nestjs/common';
import { Command } from '@nestjs/cqrs';
import { IsInt } from 'class-validator';
import { Api, ProblemTransformer, setupApiDocs } from 'nest-command-api';
import { JwtAuthModule, TokenService } from 'nest-command-api/auth';
import { ADAPTERS, handlerFor, useApp } from '../support/app.js';

/** As the tracing agent that `nest new` sets up does: every provider becomes a proxy, and every method a new function. */
function instanceDecorator(instance) {
  if (typeof instance !== 'object' || instance === null || instance instanceof Map) return instance;
  return new Proxy(instance, {
    get(target, key, receiver) {
      const value = Reflect.get(target, key);
      if (typeof value !== 'function' || key === 'constructor' || /^class\b/.test(String(value))) return value;
      const wrapper = (...args) => value.apply(receiver, args);
      for (const name of Reflect.getMetadataKeys(value))
        Reflect.defineMetadata(name, Reflect.getMetadata(name, value), wrapper);
      return wrapper;
    },
  });
}

@Injectable()
class NotThirteen {
  canActivate = (context) => context.switchToHttp().getRequest().params.id !== '13';
}

@Injectable()
class Teapots extends ProblemTransformer {
  transform = (error) => (error instanceof RangeError ? { status: 418 } : undefined);
}

@Api.Post('/pots/{id}')
@UseGuards(NotThirteen)
class FillPot extends Command<number> {
  @IsInt() id: number;
}

describe.each(ADAPTERS)('an app whose providers are proxies, on %s', (adapter) => {
  const api = useApp(adapter, {
    imports: [JwtAuthModule.forRoot({ keys: [{ alg: 'HS256', secret: 'a secret of thirty-two characters' }] })],
    providers: [Teapots, handlerFor(FillPot, ({ id }) => 'x'.repeat(id))],
    appOptions: { instrument: { instanceDecorator } },
    setup: (app) => setupApiDocs(app, { title: 'Pots' }),
  });

  it('serves, guards and documents its commands', async () => {
    const headers = { authorization: `Bearer ${await api.app.get(TokenService).issue({ sub: '1' })}` };
    const statuses = [(await api.send('POST /pots/1')).status];
    for (const id of [1, 'x', 13, -1]) statuses.push((await api.send(`POST /pots/${id}`, { headers })).status);
    expect(statuses).toEqual([401, 201, 400, 403, 418]);
    expect((await api.send('GET /docs-json')).json.paths['/pots/{id}'].post.operationId).toBe('fillPot');
  });
});
