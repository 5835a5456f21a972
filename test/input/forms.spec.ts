import { gzipSync } from 'node:zlib';
import { UseGuards } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsBoolean, IsInt, IsOptional, IsString, Min } from 'class-validator';
import { Api } from 'nest-command-api';
import { ADAPTERS, handlerFor, pathsOf, useApp } from '../support/app.js';

const FORM = 'application/x-www-form-urlencoded';

class Line {
  @IsInt() @Min(1) quantity!: number;
}

const seenByGuard: unknown[] = [];

@Api.Post('/orders', { consumes: ['application/json', FORM] })
@UseGuards({ canActivate: (context) => seenByGuard.push(context.switchToHttp().getRequest().body.name) > 0 })
class PlaceOrder {
  @IsString() name!: string;
  @IsOptional() @IsInt() count?: number;
  @IsOptional() @IsBoolean() gift?: boolean;
  @IsOptional() @IsString({ each: true }) tags?: string[];
  @IsOptional() @Type(() => Line) first?: Line;
  @IsOptional() @Type(() => Line) lines?: Line[];
}

@Api.Post('/notes')
class AddNote {
  @IsString() name!: string;
}

describe.each(ADAPTERS)('URL-encoded forms on %s', (adapter) => {
  const app = useApp(adapter, { providers: [handlerFor(PlaceOrder), handlerFor(AddNote)] });
  const post = (body, headers = {}) =>
    app.send('POST /orders', { body, headers: { 'content-type': FORM, ...headers } });

  it('converts text as a query does', async () => {
    const { json } = await post('name=Zo%C3%AB+M%26M&count=3&gift=on&tags=a&tags[]=b&first[quantity]=2&other=1');
    expect(json).toEqual({
      $: 'PlaceOrder',
      name: 'Zoë M&M',
      count: 3,
      gift: true,
      tags: ['a', 'b'],
      first: { $: 'Line', quantity: 2 },
    });
  });

  it('takes an empty input as absent, unless the field is a string', async () => {
    expect((await post('name=&count=&gift=')).json).toEqual({ $: 'PlaceOrder', name: '' });
  });

  it('still does not coerce JSON on the same operation', async () => {
    expect(pathsOf(await app.send('POST /orders', { body: { name: 'a', count: '3' } }))).toEqual(['count']);
  });

  it('reports every faulty field', async () => {
    const reply = await post('name=a&name=b&count=1.5&first[quantity]=0');
    expect(reply.json.violations.map(({ pointer, type }) => [pointer, type])).toEqual([
      ['#/name', 'isSingle'],
      ['#/count', 'isInt'],
      ['#/first/quantity', 'min'],
    ]);
  });

  it('shows the form to guards', async () => {
    await post('name=guarded');
    expect(seenByGuard.at(-1)).toBe('guarded');
  });

  it.each([
    ['a declared charset', 'name=Zo%EB', { 'content-type': `${FORM}; charset=ISO-8859-1` }],
    ['a byte-order mark and a last line break', '\ufeffname=Zoë\r\n', {}],
    ['blank lines at the end', 'name=Zoë\n \n\n', {}],
    ['gzip', gzipSync('name=Zo%C3%AB'), { 'content-encoding': 'gzip' }],
  ])('honours %s', async (_, body, headers) => {
    expect((await post(body, headers)).json.name).toBe('Zoë');
  });

  it.each([
    ['name=Zo%EB', /UTF-8/],
    ['{"name":"a"}', /looks like JSON/],
    [`name=a&b${'[c]'.repeat(5000)}=1`, /nested deeper/],
  ])('refuses a form that it would misread (%#)', async (body, cause) => {
    expect((await post(body)).json).toMatchObject({ status: 400, detail: expect.stringMatching(cause) });
  });

  it('leaves prototypes alone', async () => {
    const { json } = await post('name=a&__proto__[count]=1&constructor[prototype][count]=1');
    expect([json.count, ({} as any).count]).toEqual([undefined, undefined]);
  });

  it('answers 415 where the operation takes no form', async () => {
    expect((await app.send('POST /notes', { body: 'name=a', headers: { 'content-type': FORM } })).status).toBe(415);
  });

  it('names the media types that it takes', async () => {
    const { json } = await post('name=a', { 'content-type': 'text/plain' });
    expect(json).toMatchObject({ status: 415, detail: expect.stringContaining(`application/json or ${FORM}`) });
  });
});
