import { Command } from '@nestjs/cqrs';
import { Expose, Type } from 'class-transformer';
import { IsInt, IsOptional, Length, Min, ValidateBy } from 'class-validator';
import { Api } from 'nest-command-api';
import { handlerFor, pathsOf, useApp } from '../support/app.js';

const ODD_NAME = '"]; throw 1; //\n${x}';
const asked = [];
const Asked = ValidateBy({ name: 'asked', validator: { validate: (value) => asked.push(value) > 0 && value !== 13 } });

class Line {
  @Expose({ name: ODD_NAME }) @Length(3, 9) sku: string;
  @IsInt() @Min(1) @Asked quantity: number;
}

@Api.Post('/orders')
class PlaceOrder extends Command<unknown> {
  @Type(() => Line) lines: Line[];
  @IsOptional() @Length(1, 5) note?: string;
}

describe.each(['allowed', 'forbidden'])('binding, where generated code is %s', (generation) => {
  const api = useApp('express', { providers: [handlerFor(PlaceOrder)] });
  const RealFunction = Function;
  const sources = [];

  beforeAll(() => {
    globalThis.Function = new Proxy(RealFunction, {
      construct(target, args) {
        sources.push(args.at(-1));
        if (generation === 'forbidden') throw new EvalError('Code generation from strings disallowed');
        return new target(...args);
      },
    });
  });
  afterAll(() => void (globalThis.Function = RealFunction));

  it('gives the same command, and puts no name or value in the code', async () => {
    const { json } = await api.send('POST /orders', { body: { lines: [{ [ODD_NAME]: 'A-17', quantity: 2 }] } });
    expect(json).toEqual({ $: 'PlaceOrder', lines: [{ $: 'Line', sku: 'A-17', quantity: 2 }] });
    expect(sources).toHaveLength(2);
    expect(sources.join()).not.toMatch(/throw 1|A-17|quantity/);
  });

  it('gives the same violations, and asks a constraint of the app once', async () => {
    asked.length = 0;
    const lines = [
      { [ODD_NAME]: 'x', quantity: 13 },
      { [ODD_NAME]: 7, quantity: 0 },
    ];
    const reply = await api.send('POST /orders', { body: { lines, note: 'too long' } });
    expect(pathsOf(reply)).toEqual(
      [`lines[0].${ODD_NAME}`, 'lines[0].quantity', `lines[1].${ODD_NAME}`, 'lines[1].quantity', 'note'].sort(),
    );
    expect(asked).toEqual([13, 0]);
  });
});
