import { Command } from '@nestjs/cqrs';
import { ApiProperty, OmitType, PartialType, PickType } from '@nestjs/swagger';
import { Expose, Type } from 'class-transformer';
import { IsBoolean, IsDate, IsInt, IsObject, IsOptional, IsString, Length, Min } from 'class-validator';
import { Api, FromHeader, FromQuery } from 'nest-command-api';
import { ADAPTERS, handlerFor, pathsOf, useApp } from '../support/app.js';

class Step {
  @IsInt() @Min(1) minutes!: number;
  @IsOptional() @Type(() => Step) next?: Step;
}

@Api.Post('/books/{bookId}/recipes')
class AddRecipe extends Command<unknown> {
  @IsInt() bookId!: number;
  @Length(2, 20) name!: string;
  @IsBoolean() shared: boolean = false;
  @IsOptional() @Expose({ name: 'cooked_at' }) @IsDate() cookedAt?: Date;
  @ApiProperty({ nullable: true, required: false, type: String }) note?: string | null;
  @ApiProperty({ required: false }) views?: bigint;
  @IsOptional() @IsInt() serves?: number;
  @IsOptional() @Type(() => Step) steps?: Step[];
  @IsOptional() @IsObject() extra?: object;
  approved?: boolean;
}

@Api.Patch('/recipes')
class EditRecipe extends PartialType(PickType(AddRecipe, ['name', 'serves'])) {}

@Api.Post('/drafts')
class DraftRecipe extends OmitType(AddRecipe, ['bookId', 'name']) {}

@Api.Post('/properties/{id}')
class ByProperties {
  constructor(
    readonly id: number,
    readonly title: string,
    @FromHeader('x-rank') readonly rank: number = 5,
    @FromQuery() readonly note: string = undefined,
  ) {}
}

@Api.Post('/names')
class ByNames {
  @IsString() readonly title: string;
  readonly slug: string;
  constructor(title: string) {
    this.title = title;
    this.slug = title.toLowerCase();
  }
}

@Api.Post('/object')
class ByObject {
  @IsString() readonly title!: string;
  constructor(fields: Partial<ByObject>) {
    Object.assign(this, fields);
    if (fields.title === 'bad') throw new Error('secret reason');
  }
}

describe.each(ADAPTERS)('JSON bodies on %s', (adapter) => {
  const commands = [AddRecipe, EditRecipe, DraftRecipe, ByProperties, ByNames, ByObject];
  const api = useApp(adapter, { providers: commands.map((command) => handlerFor(command)) });
  const add = (fields) => api.send('POST /books/3/recipes', { body: `{"name":"Soup",${fields}}` });
  const base = { $: 'AddRecipe', bookId: 3, name: 'Soup', shared: false };

  it.each([
    ['"cooked_at":"2024-05-01T12:00:00Z"', { cookedAt: 'Date 2024-05-01T12:00:00.000Z' }],
    ['"note":null', { note: null }],
    ['"views":"18446744073709551615"', { views: 'bigint 18446744073709551615' }],
    ['"views":9007199254740993', { views: 'bigint 9007199254740993' }],
    [
      '"steps":[{"minutes":1,"other":1,"next":{"minutes":2}}]',
      { steps: [{ $: 'Step', minutes: 1, next: { $: 'Step', minutes: 2 } }] },
    ],
    ['"extra":{"a":[1,{"b":null}],"__proto__":{"x":1}}', { extra: { a: [1, { b: null }] } }],
    ['"approved":true,"bookId":9,"cookedAt":"2024-05-01"', {}],
    ['"__proto__":{"shared":true},"constructor":{"prototype":{"shared":true}}', {}],
  ])('binds %s', async (sent, fields) => {
    expect((await add(sent)).json).toEqual({ ...base, ...fields });
  });

  it.each([
    ['"shared":"true"', 'shared'],
    ['"shared":null', 'shared'],
    ['"serves":"2"', 'serves'],
    ['"serves":null', 'serves'],
    ['"serves":[2]', 'serves'],
    ['"serves":9007199254740993', 'serves'],
    ['"cooked_at":0', 'cooked_at'],
    ['"cooked_at":"2024-04-31"', 'cooked_at'],
    ['"steps":{"minutes":1}', 'steps'],
    ['"steps":[[{"minutes":1}]]', 'steps[0]'],
    ['"steps":[null]', 'steps[0]'],
    ['"steps":[{"minutes":1,"next":[]}]', 'steps[0].next'],
    ['"extra":[]', 'extra'],
  ])('refuses %s', async (sent, path) => {
    const reply = await add(sent);
    expect([reply.status, pathsOf(reply)]).toEqual([400, [path]]);
  });

  it('gives all faults in one problem, and echoes no value', async () => {
    const body = { shared: 'hunter2', steps: [{ minutes: 0 }] };
    const { headers, json, text } = await api.send('POST /books/x/recipes', { body });
    expect(headers['content-type']).toMatch(/^application\/problem\+json/);
    expect(json).toMatchObject({
      type: 'urn:problem-type:validation-failed',
      title: 'Validation failed',
      status: 400,
      detail: '4 fields are not valid.',
      instance: expect.stringMatching(/^urn:uuid:/),
    });
    expect(json.violations).toContainEqual({
      in: 'body',
      propertyPath: 'steps[0].minutes',
      pointer: '#/steps/0/minutes',
      type: 'min',
      title: 'minutes must not be less than 1',
      parameters: { min: 1 },
    });
    expect(text).not.toContain('hunter2');
  });

  it('takes fields from PartialType, PickType and OmitType', async () => {
    expect((await api.send('PATCH /recipes', { body: { serves: 2, shared: true } })).json).toMatchObject({ serves: 2 });
    expect(pathsOf(await api.send('PATCH /recipes', { body: { name: 'x' } }))).toEqual(['name']);
    expect(pathsOf(await api.send('PATCH /recipes', { body: { name: null } }))).toEqual(['name']);
    const draft = await api.send('POST /drafts', { body: { name: 'x', steps: [{ minutes: 1 }] } });
    expect(draft.json).toEqual({ $: 'DraftRecipe', shared: false, steps: [{ $: 'Step', minutes: 1 }] });
  });

  it('fills parameter properties, which are optional only with a default', async () => {
    const { json } = await api.send('POST /properties/4?note=n', { body: { title: 'T', rank: 1 } });
    expect(json).toEqual({ $: 'ByProperties', id: 4, title: 'T', rank: 5, note: 'n' });
    expect(pathsOf(await api.send('POST /properties/x', { body: {} }))).toEqual(['id', 'title']);
  });

  it('runs a constructor whose parameters are named after fields, on sound values only', async () => {
    expect((await api.send('POST /names', { body: { title: 'AB', slug: 'x' } })).json).toMatchObject({ slug: 'ab' });
    expect(pathsOf(await api.send('POST /names', { body: { title: 1 } }))).toEqual(['title']);
  });

  it('runs a constructor that takes one object, and takes its error as a refusal', async () => {
    expect((await api.send('POST /object', { body: { title: 'T', x: 1 } })).json).toEqual({
      $: 'ByObject',
      title: 'T',
    });
    const { status, text } = await api.send('POST /object', { body: { title: 'bad' } });
    expect([status, text.includes('secret')]).toEqual([400, false]);
  });
});
