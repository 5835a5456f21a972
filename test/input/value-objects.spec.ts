import { Type } from 'class-transformer';
import { IsOptional, Max } from 'class-validator';
import { ApiProperty } from '@nestjs/swagger';
import { Api, FromHeader, FromPath, ValueObject } from 'nest-command-api';
import { ADAPTERS, handlerFor, startApp, useApp } from '../support/app.js';
import { bodySchemaOf, faultsOf, validDocumentOf } from './described.js';

@ValueObject({ type: 'string', pattern: '^P-\\d+$', description: 'Names a project.' })
class ProjectId {
  constructor(readonly value: string) {
    if (value === 'P-0') throw new Error(`${value} is reserved.`);
  }
  toString() {
    return this.value;
  }
}

@ValueObject({
  type: 'integer',
  minimum: 0,
  parse: (cents) => new Money(cents / 100),
  serialize: (it: Money) => it.euros * 100,
})
class Money {
  constructor(readonly euros: number) {}
}

@Api.Put('/projects/{id}/budget')
class SetBudget {
  @FromPath() id!: ProjectId;
  @IsOptional() @FromHeader('x-parent') parent?: ProjectId;
  @ApiProperty({ default: 500 }) @Max(10_000) amount!: Money;
  @IsOptional() @Type(() => ProjectId) shared?: ProjectId[];
}

class Budget {
  @ApiProperty() id!: ProjectId;
  @ApiProperty({ type: [Money] }) amounts!: Money[];
}

@Api.Get('/budgets', { returns: Budget })
class FindBudget {
  @Type(() => Money) over!: Money;
}

describe.each(ADAPTERS)('value objects on %s', (adapter) => {
  const app = useApp(adapter, {
    providers: [
      handlerFor(SetBudget),
      handlerFor(FindBudget, ({ over }) => ({ id: new ProjectId('P-1'), amounts: [over, new Money(2)] })),
    ],
  });

  it('builds them from the path, a header, the body and a list', async () => {
    const request = { body: { amount: 250, shared: ['P-3'] }, headers: { 'x-parent': 'P-2' } };
    expect((await app.send('PUT /projects/P-1/budget', request)).json).toEqual({
      $: 'SetBudget',
      id: { $: 'ProjectId', value: 'P-1' },
      parent: { $: 'ProjectId', value: 'P-2' },
      amount: { $: 'Money', euros: 2.5 },
      shared: [{ $: 'ProjectId', value: 'P-3' }],
    });
  });

  it('builds a default that is written as on the wire', async () => {
    expect((await app.send('PUT /projects/P-1/budget')).json.amount).toEqual({ $: 'Money', euros: 5 });
  });

  it('reads one from a query, and writes them as scalars', async () => {
    expect((await app.send('GET /budgets?over=300')).json).toEqual({ id: 'P-1', amounts: [300, 200] });
  });

  it.each([
    [{ amount: -1 }, 'amount min'],
    [{ amount: 10_001 }, 'amount max'],
    [{ amount: '1' }, 'amount isInt'],
    [{ amount: { euros: 1 } }, 'amount isInt'],
    [{ shared: ['P-1', 'x'] }, 'shared[1] matches'],
  ])('refuses %j', async (body, fault) => {
    expect(faultsOf(await app.send('PUT /projects/P-1/budget', { body }))).toEqual([fault]);
  });

  it('reports what the constructor refuses, without its message', async () => {
    expect((await app.send('PUT /projects/P-0/budget')).json.violations).toEqual([
      { in: 'path', propertyPath: 'id', type: 'isProjectId', title: 'id must be a valid ProjectId' },
    ]);
  });

  it('documents them as scalars', async () => {
    const document = await validDocumentOf(app);
    const id = { type: 'string', pattern: '^P-\\d+$', description: 'Names a project.' };
    expect(bodySchemaOf(document, 'PUT /projects/{id}/budget').properties).toEqual({
      amount: { type: 'integer', minimum: 0, maximum: 10_000, default: 500 },
      shared: { type: 'array', items: id },
    });
    expect(document.components.schemas.Budget.properties.id).toEqual(id);
    expect(document.paths['/budgets'].get.parameters[0].schema).toEqual({ type: 'integer', minimum: 0 });
  });
});

it('stops the boot for a value object that cannot be written', async () => {
  @ValueObject({ type: 'number' })
  class Weight {}
  @Api.Post('/parcels')
  class SendParcel {
    @IsOptional() weight?: Weight;
  }
  await expect(startApp('express', { providers: [handlerFor(SendParcel)] })).rejects.toThrow(
    /SendParcel.weight: Weight cannot be written as a number. Give it toJSON/,
  );
});
