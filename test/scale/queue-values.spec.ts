import { Inject, Scope } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { CommandBus, CommandHandler } from '@nestjs/cqrs';
import { Transform, Type } from 'class-transformer';
import { Allow, IsInt, IsObject, IsString, ValidateNested } from 'class-validator';
import { Api, FromUser, ValueObject } from 'nest-command-api';
import { currentJob, Queued, QueueModule } from 'nest-command-api/queue';
import { handlerFor, reveal, useApp } from '../support/app.js';
import { available, describeWith } from '../support/needs.js';
import { bearerOf, jwtAuth, outcomeOf, useRedisPrefixes } from './support.js';

@ValueObject({ type: 'string', serialize: (code) => code.text() })
class Code {
  readonly #text: string;
  constructor(text: string) {
    this.#text = text;
  }
  text() {
    return this.#text;
  }
}

class Card {
  @IsString() last4!: string;
}
class Cash {
  @IsInt() cents!: number;
}

const subTypes = [
  { name: 'card', value: Card },
  { name: 'cash', value: Cash },
];

@Api.Post('/rich')
@Queued()
class Rich {
  @Allow() code!: Code;
  @IsString({ each: true }) tags!: Set<string>;
  @IsInt({ each: true }) counts!: Map<string, number>;
  @IsObject() free!: object;
  @ValidateNested() @Type(() => Object, { discriminator: { property: 'kind', subTypes } }) payment!: Card | Cash;
  @FromUser() user!: object;
}

@Api.Post('/frozen')
@Queued()
class Frozen {
  constructor(readonly count: number) {
    Object.freeze(this);
  }
}

@Api.Post('/foreign')
@Queued()
class Foreign {
  @IsString() text!: string;
  readonly pattern = /x/;
}

@Api.Post('/scoped')
@Queued()
class Scoped {
  @IsInt() @Transform(({ value }) => value * 2) doubled!: number;
}

@CommandHandler(Scoped, { scope: Scope.REQUEST })
class ScopedHandler {
  constructor(@Inject(REQUEST) private readonly request) {}

  async execute({ doubled }: Scoped) {
    return { doubled, url: this.request.url, hasUser: 'user' in this.request };
  }
}

describeWith('TEST_REDIS_URL', 'what a queued command carries', () => {
  const app = useApp('fastify', {
    imports: [
      jwtAuth(),
      QueueModule.forRoot({ connection: { url: available.TEST_REDIS_URL }, keyPrefix: useRedisPrefixes()() }),
    ],
    providers: [
      handlerFor(Rich, ({ code, user, ...rest }) => ({ ...reveal(rest), code: code.text(), user: user.id })),
      handlerFor(Frozen, (it) => ({ ...reveal(it), isFrozen: Object.isFrozen(it), isJob: Boolean(currentJob()) })),
      handlerFor(Foreign),
      ScopedHandler,
    ],
  });
  const post = async (path, body) => app.send(`POST ${path}`, { body, headers: await bearerOf(app, 'ada') });
  const resultOf = async (path, body) =>
    (await outcomeOf(app.send, await post(path, body), await bearerOf(app, 'ada'))).result;

  it('has its value objects, sets, maps, unions and user, and data that looks like a tag stays data', async () => {
    const free = { list: ['date', '2030-01-01'], text: 'é😀\0' };
    const body = { code: 'A1', tags: ['a'], counts: { a: 1 }, free, payment: { kind: 'card', last4: '1234' } };
    expect(await resultOf('/rich', body)).toEqual({
      code: 'A1',
      tags: { Set: ['a'] },
      counts: { Map: [['a', 1]] },
      free,
      payment: { $: 'Card', last4: '1234' },
      user: 'ada',
    });
  });

  it('has what its constructor made, and runs at once from the bus', async () => {
    const result = { $: 'Frozen', count: 3, isFrozen: true };
    expect(await resultOf('/frozen', { count: 3 })).toEqual({ ...result, isJob: true });
    expect(await app.app.get(CommandBus).execute(new Frozen(3))).toEqual({ ...result, isJob: false });
  });

  it('is transformed once, and reaches a request-scoped handler', async () => {
    expect(await resultOf('/scoped', { doubled: 2 })).toEqual({ doubled: 4, url: '/scoped', hasUser: false });
  });

  it('is refused, not acknowledged, if a worker could not rebuild it', async () => {
    expect((await post('/foreign', { text: 'a' })).status).toBe(500);
    expect(app.logs.join()).toContain('Foreign holds a RegExp');
  });
});
