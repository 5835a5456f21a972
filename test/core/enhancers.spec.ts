import {
  Catch,
  ForbiddenException,
  Inject,
  Injectable,
  Scope,
  SetMetadata,
  UseFilters,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_INTERCEPTOR, APP_PIPE, Reflector, REQUEST } from '@nestjs/core';
import { CommandHandler, CqrsModule } from '@nestjs/cqrs';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { ApiProperty } from '@nestjs/swagger';
import { Test } from '@nestjs/testing';
import { Api, CommandApiModule, CommandController } from 'nest-command-api';
import { map } from 'rxjs';
import { ADAPTERS, handlerFor, senderTo, useApp } from '../support/app.js';

const requestOf = (context) => context.switchToHttp().getRequest();
const answer = (host, status, by) => host.switchToHttp().getResponse().status(status).send({ by });

@Injectable()
class Keys {
  valid = 'open';
}
@Injectable()
class KeyGuard {
  constructor(private readonly keys: Keys) {}
  async canActivate(context) {
    return requestOf(context).headers['x-key'] === this.keys.valid;
  }
}
@Injectable()
class ClosedGuard {
  constructor(private readonly reflector: Reflector) {}
  canActivate(context) {
    return !this.reflector.get('closed', context.getHandler()) || !this.reflector.get('closed', context.getClass());
  }
}
const signed = {
  canActivate: (context) => requestOf(context).rawBody.toString() === `{ "n": ${requestOf(context).body.n} }`,
};
const wrapIn = (key) => ({ intercept: (_context, next) => next.handle().pipe(map((result) => ({ [key]: result }))) });

class Named extends Error {}
@Catch(Named)
class NamedFilter {
  catch = (_error, host) => answer(host, 418, 'named');
}
@Catch()
class CatchAll {
  catch = (_error, host) => answer(host, 599, 'all');
}

class View {
  @ApiProperty() n!: number;
}
@Api.Post('/locked')
@UseGuards(KeyGuard)
class Locked extends View {}
@Api.Post('/closed')
@SetMetadata('closed', true)
class Closed {}
@Api.Post('/signed')
@UseGuards(signed)
class Signed extends View {}
@Api.Get('/wrapped', { returns: View })
@UseInterceptors(wrapIn('own'))
class Wrapped extends View {}
@Api.Get('/fails')
class Fails {
  @ApiProperty() named: boolean = false;
}
@Api.Get('/filtered')
@UseFilters(CatchAll)
class Filtered {}

@Injectable({ scope: Scope.REQUEST })
class Visit {
  seen = [];
}
@Injectable()
class VisitGuard {
  constructor(private readonly visit: Visit) {}
  canActivate = () => this.visit.seen.push('guard') > 0;
}
@Api.Get('/scoped')
@UseGuards(VisitGuard)
class Scoped {}
@CommandHandler(Scoped)
class ScopedHandler {
  constructor(
    private readonly visit: Visit,
    @Inject(REQUEST) private readonly request,
  ) {}
  execute = async () => ({ seen: this.visit.seen, who: this.request.headers['x-who'] });
}

const mark = (name) => (request, response, next) => {
  response.setHeader(name, 'yes');
  if (request.headers['x-refuse']) throw new ForbiddenException('Not today');
  next();
};
const fail = (command) => {
  throw command.named ? new Named() : new Error();
};

describe.each(ADAPTERS)('Nest’s enhancers on %s', (adapter) => {
  const api = useApp(adapter, {
    providers: [
      ...[Keys, Visit, ScopedHandler],
      ...[Locked, Closed, Signed].map((command) => handlerFor(command)),
      ...[Fails, Filtered].map((command) => handlerFor(command, fail)),
      handlerFor(Wrapped, ({ n }) => (n ? { n, secret: 1 } : null)),
      { provide: APP_GUARD, useClass: ClosedGuard },
      { provide: APP_INTERCEPTOR, useValue: wrapIn('data') },
      { provide: APP_PIPE, useValue: { transform: fail } },
      { provide: APP_FILTER, useClass: NamedFilter },
    ],
    configure(consumer) {
      consumer.apply(mark('x-all')).forRoutes(CommandController);
      consumer.apply(mark('x-one')).forRoutes(Wrapped);
      consumer.apply(mark('x-path')).forRoutes('scoped');
    },
    setup: (app) => app.useGlobalFilters(new CatchAll()).enableCors(),
  });

  it('builds a command’s guard in its handler’s module, and asks it before it looks at the body', async () => {
    expect((await api.send('POST /locked', { body: '{' })).json.status).toBe(403);
    const { status } = await api.send('POST /locked', { body: { n: 1 }, headers: { 'x-key': 'open' } });
    expect(status).toBe(201);
  });

  it('shows a command’s metadata to a global guard', async () => {
    expect((await api.send('POST /closed')).status).toBe(403);
  });

  it('shows guards the body and its bytes', async () => {
    expect((await api.send('POST /signed', { body: '{ "n": 1 }' })).status).toBe(201);
    expect((await api.send('POST /signed', { body: '{"n":1}' })).status).toBe(403);
  });

  it('filters the result and gives the 404 before interceptors, and sends what they return', async () => {
    expect((await api.send('GET /wrapped?n=1')).json).toEqual({ data: { own: { n: 1 } } });
    expect((await api.send('GET /wrapped?n=0')).json.status).toBe(404);
  });

  it('puts own and named filters before problem details, and a global catch-all after', async () => {
    expect((await api.send('GET /filtered')).json).toEqual({ by: 'all' });
    expect((await api.send('GET /fails?named=1')).json).toEqual({ by: 'named' });
    expect((await api.send('GET /fails')).json).toMatchObject({ status: 500 });
  });

  it('gives the guard and the handler one scope for each request', async () => {
    const ask = async (who) => (await api.send('GET /scoped', { headers: { 'x-who': who } })).json.data;
    expect(await Promise.all([ask('a'), ask('b')])).toEqual([
      { seen: ['guard'], who: 'a' },
      { seen: ['guard'], who: 'b' },
    ]);
  });

  it('applies middleware to all commands, to one, or to a path', async () => {
    const marks = async (path) =>
      Object.keys((await api.send(`GET ${path}`)).headers).filter((it) => /^x-(all|one|path)/.test(it));
    expect(await marks('/wrapped?n=1')).toEqual(['x-all', 'x-one']);
    expect(await marks('/scoped')).toEqual(['x-all', 'x-path']);
  });

  it('answers an error in middleware as a problem', async () => {
    const { json } = await api.send('GET /scoped', { headers: { 'x-refuse': '1' } });
    expect(json).toMatchObject({ status: 403, detail: 'Not today' });
  });

  it('answers a CORS preflight, and lets a browser read a problem', async () => {
    const headers = { origin: 'http://localhost', 'access-control-request-method': 'POST' };
    expect((await api.send('OPTIONS /locked', { headers })).status).toBe(204);
    expect((await api.send('POST /signed', { headers, body: '{' })).headers['access-control-allow-origin']).toBe('*');
  });

  it('works in a testing module, where overrideProvider replaces a guard', async () => {
    const module = await Test.createTestingModule({
      imports: [CqrsModule.forRoot(), CommandApiModule.forRoot()],
      providers: [Keys, KeyGuard, handlerFor(Locked)],
    })
      .overrideProvider(KeyGuard)
      .useValue({ canActivate: () => true })
      .compile();
    const app = module.createNestApplication(adapter === 'express' ? new ExpressAdapter() : new FastifyAdapter());
    await app.listen(0, '127.0.0.1');
    const { status } = await senderTo(await app.getUrl())('POST /locked', { body: { n: 1 } });
    await app.close();
    expect(status).toBe(201);
  });
});
