import { Injectable } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { Transform, Type } from 'class-transformer';
import { IsEmail, IsIn, IsInt, IsString, MinLength, Validate, ValidateIf, ValidatorConstraint } from 'class-validator';
import { Api } from 'nest-command-api';
import { ADAPTERS, handlerFor, pathsOf, useApp } from '../support/app.js';

@Injectable()
class Members {
  has = async (name) => name === 'taken';
}

@ValidatorConstraint({ name: 'isFree', async: true })
@Injectable()
class IsFree {
  constructor(private readonly members: Members) {}
  async validate(name) {
    if (name === 'crash') throw new Error('the database is down');
    return !(await this.members.has(name));
  }
  defaultMessage = () => '$property is in use';
}

@Api.Post('/members')
class Join {
  @IsString() @Validate(IsFree) name!: string;
  @IsIn(['mail', 'none']) contact: string = 'none';
  @ValidateIf((join) => join.contact === 'mail') @Transform(({ value }) => value.trim()) @IsEmail() email?: string;
  @MinLength(2, { each: true, message: 'too short, use $constraint1' }) tags: string[] = [];
  @ApiProperty({ minimum: 18, required: false }) age?: number;
}

class Card {
  @MinLength(4) number!: string;
}
class Cash {
  @IsInt() cents!: number;
}
const subTypes = [
  { name: 'card', value: Card },
  { name: 'cash', value: Cash },
];

@Api.Post('/payments')
class Pay {
  @Type(() => Object, { discriminator: { property: 'kind', subTypes } }) means!: (Card | Cash)[];
}

@Api.Post('/passwords', { groups: ['strict'] })
@Api.Put('/passwords', { groups: ['lax'] })
class SetPassword {
  @MinLength(8, { groups: ['strict'] }) @MinLength(2, { groups: ['lax'] }) password!: string;
}

describe.each(ADAPTERS)('validation on %s', (adapter) => {
  const api = useApp(adapter, { providers: [Members, ...[Join, Pay, SetPassword].map((it) => handlerFor(it))] });
  const join = (body) => api.send('POST /members', { body: { name: 'free', ...body } });

  it('builds an asynchronous constraint with the injector, and reports it with the others', async () => {
    expect((await join({})).status).toBe(201);
    const { json } = await join({ name: 'taken', contact: 'phone' });
    expect(json.violations.map(({ type, title }) => [type, title]).sort()).toEqual([
      ['isFree', 'name is in use'],
      ['isIn', 'contact must be one of the following values: mail, none'],
    ]);
  });

  it('takes a constraint that throws as a fault of the server', async () => {
    expect((await join({ name: 'crash' })).status).toBe(500);
  });

  it('applies a field’s rules only where @ValidateIf holds', async () => {
    expect((await join({ email: 'x' })).status).toBe(201);
    expect(pathsOf(await join({ contact: 'mail' }))).toEqual(['email']);
    expect(pathsOf(await join({ contact: 'mail', email: 'x' }))).toEqual(['email']);
  });

  it('transforms before it validates, and takes a transform that throws as a violation', async () => {
    expect((await join({ contact: 'mail', email: ' a@example.com ' })).json.email).toBe('a@example.com');
    expect(pathsOf(await join({ contact: 'mail', email: 5 }))).toEqual(['email']);
  });

  it('names the item that breaks an "each" rule, with the rule’s own message', async () => {
    expect((await join({ tags: ['ok', 'x'] })).json.violations).toMatchObject([
      { propertyPath: 'tags[1]', title: 'too short, use 2' },
    ]);
  });

  it('enforces what @ApiProperty promises', async () => {
    expect(pathsOf(await join({ age: 17 }))).toEqual(['age']);
  });

  it('builds the member of a union that the discriminator names', async () => {
    const means = [
      { kind: 'card', number: '1234', cents: 1 },
      { kind: 'cash', cents: 5 },
    ];
    expect((await api.send('POST /payments', { body: { means } })).json.means).toEqual([
      { $: 'Card', number: '1234' },
      { $: 'Cash', cents: 5 },
    ]);
  });

  it.each([['gold'], ['constructor'], [undefined], [['card']]])('lists the known members for %j', async (kind) => {
    expect((await api.send('POST /payments', { body: { means: [{ kind }] } })).json.violations).toMatchObject([
      { propertyPath: 'means[0].kind', title: expect.stringContaining('card, cash') },
    ]);
  });

  it('applies each operation’s own groups', async () => {
    const body = { password: 'four' };
    expect(pathsOf(await api.send('POST /passwords', { body }))).toEqual(['password']);
    expect((await api.send('PUT /passwords', { body })).status).toBe(200);
  });
});
