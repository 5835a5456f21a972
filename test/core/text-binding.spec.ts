import { Query } from '@nestjs/cqrs';
import { Expose, Transform, Type } from 'class-transformer';
import { IsBoolean, IsDate, IsEnum, IsInt, IsNumber, IsOptional, IsString } from 'class-validator';
import { ApiProperty } from '@nestjs/swagger';
import { Api, FromCookie, FromHeader, FromPath, FromQuery } from 'nest-command-api';
import { ADAPTERS, handlerFor, pathsOf, useApp } from '../support/app.js';

enum Level {
  Low = 1,
  High = 2,
}

class Range {
  @IsInt() from!: number;
  @IsOptional() @IsInt() to?: number;
}

@Api.Get('/find')
class Find extends Query<unknown> {
  @IsOptional() @IsBoolean() open?: boolean;
  @IsOptional() @IsInt() count?: number;
  @IsOptional() @IsNumber() price?: number;
  @ApiProperty({ required: false }) serial?: bigint;
  @IsOptional() @IsDate() due?: Date;
  @IsOptional() @IsEnum(Level) level?: Level;
  @IsOptional() @IsString() word?: string;
  @IsOptional() @IsInt({ each: true }) ids?: number[];
  @FromQuery({ style: 'csv' }) @IsOptional() @IsInt({ each: true }) csv?: number[];
  @FromQuery({ style: 'ssv' }) @IsOptional() @IsInt({ each: true }) ssv?: number[];
  @FromQuery({ style: 'tsv' }) @IsOptional() @IsInt({ each: true }) tsv?: number[];
  @FromQuery({ style: 'pipes' }) @IsOptional() @IsInt({ each: true }) pipes?: number[];
  @FromQuery({ style: 'deepObject' }) @IsOptional() @Type(() => Range) range?: Range;
  @Expose({ name: 'page_size' }) @IsOptional() @IsInt() pageSize?: number;
  @Transform(({ value }) => value.replace('#', '')) @IsOptional() @IsInt() ticket?: number;
}

@Api.Get('/shelves/{shelf-id}/books/{title}')
class ReadBook extends Query<unknown> {
  @FromPath('shelf-id') shelfId!: number;
  @IsString() title!: string;
  @FromHeader('X-Copies') copies: number = 1;
  @FromCookie('theme') @IsOptional() theme?: string;
}

describe.each(ADAPTERS)('text on %s', (adapter) => {
  const api = useApp(adapter, { providers: [handlerFor(Find), handlerFor(ReadBook)] });

  it.each([
    ['open=false', { open: false }],
    ['open=0', { open: false }],
    ['open=No', { open: false }],
    ['open=OFF', { open: false }],
    ['open=Yes', { open: true }],
    ['count=-12', { count: -12 }],
    ['count=1e3', { count: 1000 }],
    ['price=.5', { price: 0.5 }],
    ['serial=9007199254740993', { serial: 'bigint 9007199254740993' }],
    ['due=2024-02-29', { due: 'Date 2024-02-29T00:00:00.000Z' }],
    ['due=2024-02-29%2010:30', { due: 'Date 2024-02-29T10:30:00.000Z' }],
    ['due=2024-02-29T10:30:00+02:00', { due: 'Date 2024-02-29T08:30:00.000Z' }],
    ['level=2', { level: 2 }],
    ['word=007', { word: '007' }],
    ['word=', { word: '' }],
    ['word=caf%C3%A9+100%', { word: 'café 100%' }],
    ['count=&open=&due=', {}],
    ['ids=1', { ids: [1] }],
    ['ids=1&ids=2', { ids: [1, 2] }],
    ['ids[]=1&ids[]=2', { ids: [1, 2] }],
    ['csv=1,2&ssv=3%204&tsv=5%096&pipes=7|8', { csv: [1, 2], ssv: [3, 4], tsv: [5, 6], pipes: [7, 8] }],
    ['range[from]=1&range[to]=5', { range: { $: 'Range', from: 1, to: 5 } }],
    ['page_size=5&pageSize=9', { pageSize: 5 }],
    ['ticket=%2342', { ticket: 42 }],
    ['other=1&__proto__[open]=true&constructor=1', {}],
  ])('reads ?%s', async (query, fields) => {
    expect((await api.send(`GET /find?${query}`)).json).toEqual({ $: 'Find', ...fields });
  });

  it.each([
    ['open=maybe', 'open'],
    ['count=1.5', 'count'],
    ['count=0x10', 'count'],
    ['count=12abc', 'count'],
    ['count=%201', 'count'],
    ['count=9007199254740993', 'count'],
    ['count=1.0000000000000000001', 'count'],
    ['price=Infinity', 'price'],
    ['price=1e999', 'price'],
    ['price=1,5', 'price'],
    ['serial=1.5', 'serial'],
    ['due=2023-02-29', 'due'],
    ['due=01/02/2024', 'due'],
    ['due=1700000000', 'due'],
    ['level=Low', 'level'],
    ['word=a&word=b', 'word'],
    ['word[a]=b', 'word'],
    ['word=caf%E9', 'word'],
    ['ids=1&ids=x', 'ids[1]'],
    ['ids=1,2', 'ids[0]'],
    ['range[to]=5', 'range.from'],
    ['page_size=x', 'page_size'],
  ])('refuses ?%s', async (query, path) => {
    const reply = await api.send(`GET /find?${query}`);
    expect([reply.status, pathsOf(reply), reply.json.violations[0].in]).toEqual([400, [path], 'query']);
  });

  it('binds the path, a header and a cookie', async () => {
    const headers = { 'x-copies': '3', cookie: 'a=b; theme=dark%20blue' };
    expect((await api.send('GET /shelves/7/books/A%2FB%20C', { headers })).json).toEqual({
      $: 'ReadBook',
      shelfId: 7,
      title: 'A/B C',
      copies: 3,
      theme: 'dark blue',
    });
  });

  it('lets no other source set a field', async () => {
    const { json } = await api.send('GET /shelves/7/books/a?title=b&shelfId=8&copies=9&X-Copies=9&theme=red');
    expect(json).toEqual({ $: 'ReadBook', shelfId: 7, title: 'a', copies: 1 });
  });

  it('names the place of each fault, and refuses a header that was sent twice', async () => {
    const { json } = await api.send('GET /shelves/x/books/a', { headers: { 'x-copies': ['1', '2'] } });
    expect(json.violations.map((it) => `${it.in} ${it.propertyPath}`)).toEqual(['path shelf-id', 'header X-Copies']);
  });

  it.each(['%E9', '%zz'])('refuses %s in the path as a problem', async (text) => {
    const { status, json } = await api.send(`GET /shelves/1/books/${text}`);
    expect([status, json.detail]).toEqual([400, expect.stringContaining('UTF-8')]);
  });
});
