import { Catch, Controller, Get, Module, NotFoundException } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CqrsModule } from '@nestjs/cqrs';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, Min, MinLength } from 'class-validator';
import { Api, CommandApiModule, Problem } from 'nest-command-api';
import { ADAPTERS, handlerFor, pathsOf, reveal, senderTo, useApp } from '../support/app.js';

@Problem({ status: 409, title: 'Sold out' })
class SoldOut extends Error {}

class Seat {
  @IsInt() row!: number;
}

@Api.Post('/tickets')
class Buy {
  @IsInt({ always: true }) @Min(1) count!: number;
  @IsOptional({ always: true }) @MinLength(5, { groups: ['members'] }) code?: string;
  @IsOptional({ always: true }) @Type(() => Seat) seats?: Seat[];
}

@Controller()
class Classic {
  @Get('classic') get() {
    throw new NotFoundException('No such show');
  }
}

@Catch()
class CatchAll {
  catch = (error, host) => host.switchToHttp().getResponse().status(599).send({ status: error.getStatus() });
}

const handler = handlerFor(Buy, (buy) => {
  if (buy.count === 99) throw new SoldOut('None left');
  return reveal(buy);
});

describe.each(ADAPTERS)('options on %s', (adapter) => {
  const appWith = (options, setup = undefined) => {
    const api = useApp(adapter, { options, setup, providers: [handler], controllers: [Classic] });
    return Object.assign((body, query = '') => api.send(`POST /tickets${query}`, { body }), { api });
  };
  const lax = appWith({ validation: { enabled: false }, mergeQuery: true });
  const strict = appWith({
    validation: { status: 422, groups: ['members'] },
    unknownKeys: 'refuse',
    limits: { bodySize: 100, depth: 3, violations: 3 },
    problems: { scope: 'app', typeBase: 'https://example.com/problems/' },
  });
  const plain = appWith({ problems: { enabled: false } });
  const caught = appWith({ problems: { enabled: false } }, (app) => app.useGlobalFilters(new CatchAll()));

  it('runs no constraint with validation off, but still checks types', async () => {
    expect((await lax({ count: 0 })).status).toBe(201);
    expect(pathsOf(await lax({ count: 'x' }))).toEqual(['count']);
  });

  it('fills from the query only what the body left out', async () => {
    expect((await lax({ count: 1 }, '?count=2&code=abc')).json).toMatchObject({ count: 1, code: 'abc' });
    expect((await plain({}, '?count=2')).status).toBe(400);
  });

  it('applies the module’s groups, status and type base', async () => {
    expect((await strict({ count: 1, code: 'x' })).json).toMatchObject({
      status: 422,
      type: 'https://example.com/problems/validation-failed',
    });
    expect((await strict('{')).status).toBe(400);
  });

  it('refuses unknown keys at every depth', async () => {
    expect(pathsOf(await strict({ count: 1, a: 1, seats: [{ row: 1, b: 1 }] }, '?c=1'))).toEqual([
      'a',
      'c',
      'seats[0].b',
    ]);
  });

  it('applies the limits', async () => {
    expect((await strict({ code: 'x'.repeat(100) })).status).toBe(413);
    expect((await strict({ seats: [{ row: [] }] })).json.detail).toContain('3 levels');
    expect((await strict({ seats: [1, 2, 3, 4] })).json.violations).toHaveLength(3);
  });

  it('answers controllers’ errors as problems only with the scope "app"', async () => {
    expect((await strict.api.send('GET /classic')).json).toMatchObject({ status: 404, detail: 'No such show' });
    expect((await strict.api.send('GET /nowhere')).json).toMatchObject({ status: 404, title: 'Not Found' });
    expect((await lax.api.send('GET /classic')).json).toMatchObject({ statusCode: 404, message: 'No such show' });
  });

  it('leaves errors to Nest with problem details off, each with its status', async () => {
    expect((await plain({ count: 99 })).json).toMatchObject({ statusCode: 409, message: 'None left' });
    expect((await plain({ count: 0 })).json).toMatchObject({ statusCode: 400, violations: [{ type: 'min' }] });
    expect(await caught({ count: 99 })).toMatchObject({ status: 599, json: { status: 409 } });
  });
});

describe('the module', () => {
  const create = (...imports) => {
    @Module({ imports: [CqrsModule.forRoot(), ...imports], providers: [handler] })
    class AppModule {}
    return NestFactory.create(AppModule, { logger: false, abortOnError: false });
  };

  it('takes its options from a factory', async () => {
    @Module({ providers: [{ provide: 'STATUS', useFactory: async () => 422 }], exports: ['STATUS'] })
    class Config {}
    const useFactory = async (status) => ({ validation: { status } });
    const app = await create(CommandApiModule.forRootAsync({ imports: [Config], inject: ['STATUS'], useFactory }));
    await app.listen(0, '127.0.0.1');
    const { status } = await senderTo(await app.getUrl())('POST /tickets');
    await app.close();
    expect(status).toBe(422);
  });

  it.each([
    [{ validation: { status: 418 } }, 'validation.status must be 400 or 422'],
    [{ limits: { depth: 0 } }, 'limits.depth must be a positive integer'],
    [{ mergeQuerry: true }, 'no other keys than'],
  ])('refuses the options %j', (options, message) =>
    expect(create(CommandApiModule.forRoot(options as never))).rejects.toThrow(message),
  );

  it('refuses to be imported twice', () =>
    expect(create(CommandApiModule.forRoot(), CommandApiModule.forRoot())).rejects.toThrow('imported twice'));
});
