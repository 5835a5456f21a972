import { Injectable, UseGuards, UseInterceptors } from '@nestjs/common';
import { CommandHandler } from '@nestjs/cqrs';
import { Expose, Transform, Type } from 'class-transformer';
import {
  ArrayUnique,
  Equals,
  IsBoolean,
  IsBooleanString,
  IsDate,
  IsDateString,
  IsInt,
  IsNumberString,
  IsOptional,
  IsString,
  Length,
  Min,
  Validate,
  ValidateIf,
  ValidateNested,
  ValidatorConstraint,
} from 'class-validator';
import { Api, CommandController } from 'nest-command-api';
import { Roles } from 'nest-command-api/auth';
import { ADAPTERS, handlerFor, pathsOf, startApp, useApp } from '../support/app.js';

@Api.Get('/sales')
class FindSales {
  @IsOptional() @IsDateString() since?: Date;
  @IsOptional() @IsNumberString({ no_symbols: true }) shop?: number;
  @IsOptional() @IsBooleanString() paid?: boolean;
  @IsOptional() @IsInt() @Min(1) after?: bigint;
  @Transform(({ value }) => Number(value)) @IsInt() page: number = 1;
  @Transform(({ value }) => value.split(',')) @IsOptional() @IsString({ each: true }) tags?: string[];
  @Transform(({ value }) => value === 'true') @IsOptional() @IsBoolean() archived?: boolean;
  @Transform(({ value }) => value === '' || value) @IsOptional() @IsBoolean() all?: boolean;
}

@ValidatorConstraint({ name: 'isServed', async: true })
class IsServed {
  validate = async (city) => city !== 'Atlantis';
}

class Address {
  @Length(2, 20) @Validate(IsServed) city!: string;
  @Expose() get label(): string {
    return this.city.toUpperCase();
  }
}

class Stop {
  @IsBoolean() delivers!: boolean;
  @ValidateIf((stop) => stop.delivers) @ValidateNested() address?: Address;
}

@Api.Post('/parcels')
class SendParcel {
  @ValidateNested({ each: true }) @Type(() => Address) from!: Address;
  @IsBoolean() travels: boolean = false;
  @ValidateIf((parcel) => parcel.travels) @Type(() => Stop) stops?: Stop[];
}

@Api.Post('/bookings')
class Book {
  @IsInt() seats: number;
  @IsDate() at: Date;
  @IsString() code: string;
  @IsString() area: string;
  constructor(props) {
    this.seats = Number(props.seats);
    this.at = new Date(props.at);
    this.code = String(props.code).toUpperCase();
    this.area = props.area ?? 'hall';
  }
}

@Api.Post('/rooms')
class AddRoom {
  @IsString() name: string;
  @IsInt() floor: number;
  constructor({ name, floor = 1 }) {
    this.name = name.trim();
    this.floor = floor;
  }
}

@Api.Post('/labels')
class SetLabels {
  @ArrayUnique((label: string) => label.toLowerCase()) @IsString({ each: true }) labels!: string[];
}

describe.each(ADAPTERS)('everyday declarations on %s', (adapter) => {
  const api = useApp(adapter, {
    providers: [FindSales, SendParcel, Book, AddRoom, SetLabels].map((it) => handlerFor(it)),
  });
  const find = (query) => api.send(`GET /sales?${query}`);
  const send = (body) => api.send('POST /parcels', { body: { from: { city: 'Oslo' }, ...body } });

  it('shows a constraint on text the text of a date, a number or a boolean', async () => {
    expect((await find('since=2026-03-01&shop=7&paid=false')).json).toMatchObject({
      since: 'Date 2026-03-01T00:00:00.000Z',
      shop: 7,
      paid: false,
    });
    expect(pathsOf(await find('since=2026-02-30&shop=-7&paid=maybe'))).toEqual(['paid', 'shop', 'since']);
  });

  it('keeps a bigint whole under constraints on numbers', async () => {
    expect((await find('after=9007199254740993')).json.after).toBe('bigint 9007199254740993');
    expect((await find('after=0')).json.violations).toMatchObject([{ propertyPath: 'after', type: 'min' }]);
  });

  it('takes empty text as absent under @Transform too, but for a flag', async () => {
    expect((await find('page=&tags=&archived=&all')).json).toEqual({ $: 'FindSales', page: 1, all: true });
  });

  it('refuses a scalar that was sent twice before @Transform can misread it', async () => {
    expect((await find('archived=true&archived=true')).json.violations).toMatchObject([{ type: 'isSingle' }]);
  });

  it('finds a default in a destructured parameter', async () => {
    expect((await api.send('POST /rooms', { body: { name: ' A ' } })).json).toEqual({
      $: 'AddRoom',
      name: 'A',
      floor: 1,
    });
  });

  it('takes one object where "each" is on a field of its class', async () => {
    expect((await send({})).json.from).toEqual({ $: 'Address', city: 'Oslo' });
    expect(pathsOf(await send({ from: [{ city: 'Oslo' }] }))).toEqual(['from']);
  });

  it('neither asks for a getter nor sets it', async () => {
    expect((await send({ from: { city: 'Oslo', label: 'x' } })).json.from).toEqual({ $: 'Address', city: 'Oslo' });
  });

  describe('objects under @ValidateIf', () => {
    const addresses = [{ city: '' }, {}, { city: 'Atlantis' }];
    const stops = (delivers) => addresses.map((address) => ({ delivers, address }));

    it('are judged where every condition around them holds', async () => {
      expect(pathsOf(await send({ travels: true, stops: [...stops(true), {}], from: {} }))).toEqual([
        'from.city',
        'stops[0].address.city',
        'stops[1].address.city',
        'stops[2].address.city',
        'stops[3].delivers',
      ]);
    });

    it.each([
      [false, true],
      [true, false],
    ])('are not judged where the conditions are %s and %s', async (travels, delivers) => {
      const { json } = await send({ travels, stops: stops(delivers) });
      expect(json.stops.map(({ address }) => address)).toEqual(addresses.map((it) => ({ $: 'Address', ...it })));
    });

    it('keep their types all the same', async () => {
      expect(pathsOf(await send({ stops: [{ address: { city: 5 } }] }))).toEqual(['stops[0].address.city']);
    });
  });

  it('takes nothing for a default that a constructor made of a missing value', async () => {
    expect(pathsOf(await api.send('POST /bookings'))).toEqual(['at', 'code', 'seats']);
  });

  it('finds the one repeated item in a list that fills the body', async () => {
    const labels = Array.from({ length: 100_000 }, (_, index) => `a${index}`);
    expect((await api.send('POST /labels', { body: { labels } })).status).toBe(201);
    expect(pathsOf(await api.send('POST /labels', { body: { labels: [...labels, 'A7'] } }))).toEqual(['labels']);
  });
});

describe('declarations that could not work', () => {
  class Refuses {
    canActivate = () => false;
  }

  @Api.Post('/a')
  class Archive {}
  @UseGuards(Refuses)
  @CommandHandler(Archive)
  class ArchiveHandler {
    async execute() {}
  }

  @Injectable()
  class Wrapped extends CommandController {
    @UseInterceptors({ intercept: (_, next) => next.handle() }) override handle() {}
  }
  @Api.Post('/b', { controller: Wrapped })
  class Wrap {}

  @Roles('admin')
  class Restricted extends CommandController {}
  @Api.Post('/c', { controller: Restricted })
  class Restrict {}

  @Api.Post('/d')
  class Tag {
    constructor(readonly tags: string[]) {}
    @Equals(true) get isShort(): boolean {
      return this.tags.length < 3;
    }
  }

  let message: string;
  beforeAll(async () => {
    const providers = [ArchiveHandler, ...[Wrap, Restrict, Tag].map((it) => handlerFor(it))];
    ({ message } = await startApp('express', { providers }).catch((error) => error));
  });

  it.each([
    /Archive: .* on ArchiveHandler would never run\. Move it to Archive/,
    /Wrap: .* on Wrapped would never run/,
    /Restrict: .* on Restricted would never run/,
    /Tag\.tags: .*A parameter cannot take these, so declare a property/,
    /Tag\.isShort: a request cannot set a getter/,
  ])('stop the boot with %s', (line) => expect(message).toMatch(line));
});
