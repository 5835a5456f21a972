import { ApiProperty } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { ArrayMaxSize, IsInt, IsObject, IsOptional, IsString, MaxLength, Min } from 'class-validator';
import { Api, FromBody, mapOf } from 'nest-command-api';
import { ref } from '../document/support.js';
import { ADAPTERS, handlerFor, useApp } from '../support/app.js';
import { bodySchemaOf, faultsOf, validDocumentOf } from './described.js';

class Line {
  @IsInt() @Min(1) quantity!: number;
}

@Api.Put('/lines')
class PutLines {
  @FromBody() @ArrayMaxSize(2) @Type(() => Line) lines!: Line[];
}

@Api.Put('/stock')
class PutStock {
  @FromBody() @Type(() => mapOf(Line)) stock!: Record<string, Line>;
}

@Api.Put('/line')
class PutLine {
  @FromBody() line!: Line;
}

@Api.Delete('/line')
class DropLine {
  @FromBody() @IsOptional() line?: Line;
}

@Api.Put('/readme', { consumes: ['text/plain'] })
class PutReadme {
  @FromBody({ whole: true }) @MaxLength(5) text!: string;
}

@Api.Post('/settings')
class SaveSettings {
  @IsOptional() @IsObject() extra?: object;
  @IsOptional() @Type(() => mapOf(Number)) hours?: Record<string, number>;
  @IsOptional() @Type(() => Line) byName?: Map<string, Line>;
}

class Account {
  @ApiProperty({ readOnly: true }) @IsInt() id!: number;
  @IsString() name!: string;
  @ApiProperty({ writeOnly: true }) @IsString() password!: string;
}

@Api.Post('/accounts', { returns: Account })
class OpenAccount {
  @FromBody() account!: Account;
}

describe.each(ADAPTERS)('whole bodies, maps and one-way fields on %s', (adapter) => {
  const app = useApp(adapter, {
    providers: [
      ...[PutLines, PutStock, PutLine, DropLine, PutReadme, SaveSettings].map((type) => handlerFor(type)),
      handlerFor(OpenAccount, ({ account }) => ({
        ...account,
        id: account.id ?? 1,
        name: account.password.length + '',
      })),
    ],
  });
  const line = { quantity: 1 };
  const bound = { $: 'Line', quantity: 1 };

  it.each([
    ['PUT /lines', [line], { lines: [bound] }],
    ['PUT /stock', { a: line }, { stock: { a: bound } }],
    ['PUT /line', line, { line: bound }],
    ['DELETE /line', line, { line: bound }],
    ['DELETE /line', undefined, {}],
    ['POST /settings', { extra: { a: [null, { b: 1 }] } }, { extra: { a: [null, { b: 1 }] } }],
    [
      'POST /settings',
      { hours: { mon: 8 }, byName: { a: line } },
      { hours: { mon: 8 }, byName: { Map: [['a', bound]] } },
    ],
  ])('binds %s %j', async (request, body, fields) => {
    expect((await app.send(request, { body })).json).toEqual({ $: expect.any(String), ...fields });
  });

  it.each([
    ['PUT /lines', [line, { quantity: 0 }], '#/1/quantity', 'min'],
    ['PUT /lines', [line, line, line], '#', 'arrayMaxSize'],
    ['PUT /lines', line, '#', 'isArray'],
    ['PUT /lines', undefined, '#', 'isDefined'],
    ['PUT /stock', { 'a/b': {} }, '#/a~1b/quantity', 'isDefined'],
    ['PUT /line', undefined, '#/quantity', 'isDefined'],
    ['DELETE /line', {}, '#/quantity', 'isDefined'],
    ['POST /settings', { extra: [] }, '#/extra', 'isObject'],
    ['POST /settings', { hours: { mon: '8' } }, '#/hours/mon', 'isNumber'],
  ])('refuses %s %j at %s', async (request, body, pointer, type) => {
    expect((await app.send(request, { body })).json.violations).toMatchObject([{ pointer, type }]);
  });

  it('takes text as one string', async () => {
    const put = (body) => app.send('PUT /readme', { body, headers: { 'content-type': 'text/plain; charset=latin1' } });
    expect((await put(Buffer.from('Zoë\n', 'latin1'))).json.text).toBe('Zoë\n');
    expect(faultsOf(await put('too long'))).toEqual([' maxLength']);
  });

  it('binds no readOnly field, and sends no writeOnly one', async () => {
    const { json } = await app.send('POST /accounts', { body: { id: 7, name: 'a', password: 'abc' } });
    expect(json).toEqual({ id: 1, name: '3' });
  });

  it('documents them', async () => {
    const document = await validDocumentOf(app);
    const lineMap = { type: 'object', additionalProperties: ref('Line') };
    expect(bodySchemaOf(document, 'PUT /lines')).toEqual({ type: 'array', items: ref('Line'), maxItems: 2 });
    expect(bodySchemaOf(document, 'PUT /stock')).toEqual(lineMap);
    expect(bodySchemaOf(document, 'PUT /readme', 'text/plain')).toEqual({ type: 'string', maxLength: 5 });
    const { put, delete: drop } = document.paths['/line'];
    expect([put.requestBody.required, drop.requestBody.required]).toEqual([true, false]);
    expect(bodySchemaOf(document, 'POST /settings').properties).toEqual({
      extra: { type: 'object', additionalProperties: true },
      hours: { type: 'object', additionalProperties: { type: 'number' } },
      byName: lineMap,
    });
    expect(bodySchemaOf(document, 'POST /accounts')).toMatchObject({
      required: ['name', 'password'],
      properties: { id: { readOnly: true }, password: { writeOnly: true } },
    });
  });
});
