import { ApiExtraModels, ApiProperty, getSchemaPath } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, Length, MaxLength } from 'class-validator';
import { Api, FromBody, FromQuery, mapOf, unionOf, ValueObject } from 'nest-command-api';
import { ref } from '../document/support.js';
import { ADAPTERS, handlerFor, useApp } from '../support/app.js';
import { allows, bodySchemaOf, faultsOf, validDocumentOf } from './described.js';

class Card {
  @Length(4, 19) number!: string;
  @IsInt() year!: number;
}

class Transfer {
  @IsString() iban!: string;
}

@ValueObject({ type: 'string', serialize: (code: Code) => code.text })
class Code {
  constructor(readonly text: string) {}
}

const [USUAL, BY_SHOP] = [new Code('abc'), { a: new Code('x') }];

@Api.Post('/vouchers')
class Redeem {
  @MaxLength(3, { each: true }) @Type(() => unionOf(Code, [Code])) codes: Code | Code[] = USUAL;
  @Type(() => unionOf(Number, mapOf(Code))) byShop: number | Record<string, Code> = BY_SHOP;
  @ApiProperty({ type: unionOf(Code, Number), default: 'own', required: false }) spare?: Code | number;
}

@Api.Post('/payments')
@ApiExtraModels(Card, Transfer)
class Pay {
  @IsOptional() @FromQuery() @Type(() => unionOf(Number, 'all')) limit?: number | 'all';
  @IsOptional() @Type(() => unionOf(Card, Transfer)) by?: Card | Transfer;
  @IsOptional() @Type(() => unionOf(String, [String])) to?: string | string[];
  @ApiProperty({ required: false, oneOf: [{ $ref: getSchemaPath(Transfer) }, { type: 'integer' }] })
  refund?: Transfer | number;
}

@Api.Post('/echo', { returns: unionOf(Card, Transfer) })
class Echo {
  @FromBody() @Type(() => unionOf(Card, Transfer)) method!: Card | Transfer;
}

describe.each(ADAPTERS)('unions without a discriminator on %s', (adapter) => {
  const app = useApp(adapter, {
    providers: [handlerFor(Pay), handlerFor(Redeem), handlerFor(Echo, ({ method }) => ({ ...method, secret: 'x' }))],
  });
  const card = { number: '1234', year: 2030 };

  it.each([
    [{ by: card }, { by: { $: 'Card', ...card } }],
    [{ by: { iban: 'DE', other: 1 } }, { by: { $: 'Transfer', iban: 'DE' } }],
    [{ to: 'a' }, { to: 'a' }],
    [{ to: ['a'] }, { to: ['a'] }],
    [{ refund: 3 }, { refund: 3 }],
    [{ refund: { iban: 'DE' } }, { refund: { $: 'Transfer', iban: 'DE' } }],
  ])('binds %j, as the document allows', async (body, bound) => {
    expect((await app.send('POST /payments', { body })).json).toEqual({ $: 'Pay', ...bound });
    expect(allows(await validDocumentOf(app), 'POST /payments', body)).toBe(true);
  });

  it.each([
    [{ by: { ...card, number: '1' } }, 'by.number isLength'],
    [{ by: { number: '1234' } }, 'by.year isDefined'],
    [{ by: 'card' }, 'by isAnyOf'],
    [{ to: ['a', 1] }, 'to[1] isString'],
    [{ refund: 1.5 }, 'refund isInt'],
  ])('refuses %j, as the document does', async (body, fault) => {
    expect(faultsOf(await app.send('POST /payments', { body }))).toEqual([fault]);
    expect(allows(await validDocumentOf(app), 'POST /payments', body)).toBe(false);
  });

  it('reads text as the first member that accepts it', async () => {
    const limitOf = async (text) => (await app.send(`POST /payments?limit=${text}`)).json;
    expect([(await limitOf('5')).limit, (await limitOf('all')).limit]).toEqual([5, 'all']);
    expect((await limitOf('some')).violations[0].title).toBe('limit must be "all" or a number');
  });

  it.each([card, { iban: 'DE' }])('takes %j as a whole body, and sends only its member’s fields', async (body) => {
    expect((await app.send('POST /echo', { body })).json).toEqual(body);
  });

  it.each([
    ['abc', true],
    [['abc'], true],
    ['abcd', false],
    [['abcd'], false],
  ])('applies a rule to each member, as the document does: %j', async (codes, isValid) => {
    const { status } = await app.send('POST /vouchers', { body: { codes } });
    expect([status, allows(await validDocumentOf(app), 'POST /vouchers', { codes })]).toEqual([
      isValid ? 201 : 400,
      isValid,
    ]);
  });

  it('writes a default that holds value objects as on the wire, and binds it as objects', async () => {
    const { properties } = bodySchemaOf(await validDocumentOf(app), 'POST /vouchers');
    expect(properties).toMatchObject({
      codes: { default: 'abc' },
      byShop: { default: { a: 'x' } },
      spare: { default: 'own' },
    });
    expect((await app.send('POST /vouchers', { body: {} })).json.spare).toEqual({ $: 'Code', text: 'own' });
  });

  it('documents them with anyOf', async () => {
    const document = await validDocumentOf(app);
    expect(bodySchemaOf(document, 'POST /echo')).toEqual({ anyOf: [ref('Card'), ref('Transfer')] });
    expect(document.paths['/payments'].post.parameters).toEqual([
      {
        name: 'limit',
        in: 'query',
        required: false,
        schema: { anyOf: [{ type: 'string', enum: ['all'] }, { type: 'number' }] },
      },
    ]);
  });
});
