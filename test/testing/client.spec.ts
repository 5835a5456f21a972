import { generateKeyPairSync } from 'node:crypto';
import { NotFoundException, VersioningType } from '@nestjs/common';
import { Command, Query } from '@nestjs/cqrs';
import { ApiProperty } from '@nestjs/swagger';
import { Expose, Type } from 'class-transformer';
import { IsDate, IsInt, IsOptional, IsString, Length, Min, ValidateNested } from 'class-validator';
import { Api, FromClaim, FromCookie, FromHeader, FromQuery, Problem } from 'nest-command-api';
import { JwtAuthModule, Public, Roles, Scopes } from 'nest-command-api/auth';
import { createTestClient, expectProblem, expectViolation, type TestClient } from 'nest-command-api/testing';
import { ADAPTERS, handlerFor, reveal, startApp, useApp } from '../support/app.js';

const SECRET = 'a-secret-of-at-least-thirty-two-bytes';

@Problem({ status: 409, title: 'Room taken' })
class RoomTaken extends Error {}

class Guest {
  @Expose({ name: 'full_name' }) @IsString() fullName: string;
  @IsInt() @Min(0) age: number;
}

class Booking {
  @Expose({ name: 'booking_id' }) @ApiProperty() id: bigint;
  @ApiProperty() from: Date;
  @Type(() => Guest) guests: Guest[];
}

@Api.Post('/hotels/{hotel}/bookings', { returns: Booking, throws: [RoomTaken], version: '2' })
@Public()
class BookRoom extends Command<Booking> {
  @Length(2, 20) hotel: string;
  @IsDate() from: Date;
  @ValidateNested() @Type(() => Guest) guests: Guest[];
}

class Range {
  @IsInt() min: number;
}

@Api.Get('/rooms/{name}')
@Api.Get('/suites/{name}', { operationId: 'findSuites' })
@Public()
class FindRooms extends Query<object> {
  @IsString() name: string;
  @IsOptional() @IsInt({ each: true }) floors?: number[];
  @IsOptional() @FromQuery({ style: 'pipes' }) @IsString({ each: true }) views?: string[];
  @IsOptional() @Type(() => Range) price?: Range;
  @IsOptional() @FromHeader('X-Tenant') tenant?: string;
  @IsOptional() @FromCookie('currency') currency?: string;
}

@Api.Delete('/bookings')
@Roles('manager')
@Scopes('bookings:write')
class CancelAll extends Command<object> {
  @FromClaim('sub') by: string;
  @IsOptional() @FromClaim('desk') desk?: string;
}

const providers = [
  handlerFor(BookRoom, ({ hotel, from, guests }) => {
    if (hotel === 'full') throw new RoomTaken();
    return { id: 2n ** 60n, from, guests };
  }),
  handlerFor(FindRooms),
  handlerFor(CancelAll),
];
const stay = { hotel: 'ritz', from: new Date('2030-01-02'), guests: [{ fullName: 'Zoë', age: 30 }] };

describe.each(ADAPTERS)('the test client on %s', (adapter) => {
  const running = useApp(adapter, {
    imports: [JwtAuthModule.forRoot({ keys: [{ alg: 'HS256', secret: SECRET }] })],
    providers,
    setup: (app) => app.setGlobalPrefix('api').enableVersioning({ type: VersioningType.URI }),
  });
  let api: TestClient;
  beforeAll(async () => void (api = await createTestClient(running.app)));

  it('gives a result with the names and types of its class, behind a prefix and a version', async () => {
    expect(await api.execute(BookRoom, stay)).toEqual({ id: 2n ** 60n, from: stay.from, guests: stay.guests });
  });

  it('shows the reply as it was sent', async () => {
    const { status, body } = await api.send(BookRoom, stay);
    expect(status).toBe(201);
    expect(body).toMatchObject({ booking_id: '1152921504606846976', guests: [{ full_name: 'Zoë' }] });
  });

  it('sends each field to its source', async () => {
    const fields = {
      name: 'a/b ü?',
      floors: [1, 2],
      views: ['sea', 'a&b'],
      price: { min: 5 },
      tenant: 't',
      currency: '€; x',
    };
    expect(await api.execute(FindRooms, fields)).toMatchObject(reveal(fields));
  });

  it('takes an instance for the fields, and chooses among the routes of a class', async () => {
    const reply = await api.send(FindRooms, Object.assign(new FindRooms(), { name: 'x' }), {
      operationId: 'findSuites',
    });
    expect(String(reply)).toMatch(/^GET \/api\/suites\/x answered 200/);
  });

  it('adds headers to every request, and takes one away again', async () => {
    const tenant = api.withHeaders({ 'X-Tenant': 'north' });
    expect(await tenant.execute(FindRooms, { name: 'x' })).toMatchObject({ tenant: 'north' });
    expect(await tenant.execute(FindRooms, { name: 'x' }, { headers: { 'x-tenant': undefined } })).not.toHaveProperty(
      'tenant',
    );
  });

  it('acts as a user, through the real guard', async () => {
    const manager = { id: 7, roles: ['manager'], scopes: ['bookings:write'], claims: { desk: 'front' } };
    expect(await api.as(manager).execute(CancelAll)).toMatchObject({ by: '7', desk: 'front' });
    expectProblem(await api.as({ ...manager, roles: ['guest'] }).send(CancelAll), 403);
    expectProblem(await api.send(CancelAll), 401);
  });

  it('fails execute() on an error, and shows the reply', async () => {
    await expect(api.execute(BookRoom, { ...stay, hotel: 'full' })).rejects.toThrow(
      /Expected a result, but POST \/api\/v2\/hotels\/full\/bookings answered 409 .*Room taken/,
    );
  });

  it('asserts a problem by its class, its status or its members', async () => {
    const reply = await api.send(BookRoom, { ...stay, hotel: 'full' });
    for (const expected of [RoomTaken, 409, { title: 'Room taken' }])
      expect(expectProblem(reply, expected).status).toBe(409);
    for (const other of [NotFoundException, 400, { title: 'Other' }])
      expect(() => expectProblem(reply, other)).toThrow('Expected the problem');
    const success = await api.send(BookRoom, stay);
    expect(() => expectProblem(success, 201)).toThrow('Expected the problem');
  });

  it('asserts a violation by its path, and by its constraint', async () => {
    const reply = await api.send(BookRoom, { ...stay, guests: [{ age: -1 }] });
    expect(expectViolation(reply, 'guests[0].full_name').in).toBe('body');
    expectViolation(reply, 'guests[0].age', { type: 'min', parameters: { min: 0 } });
    expect(() => expectViolation(reply, 'guests[0].age', 'max')).toThrow('Expected the violation');
    expect(() => expectViolation(reply, 'hotel')).toThrow('Expected the violation');
  });

  it('sends a request as it is written', async () => {
    const reply = await api.request('POST /api/v2/hotels/ritz/bookings', { body: '{' });
    expect(expectProblem(reply, 400).title).toBe('Unable to map request to command');
    expect((await api.request('GET /nowhere')).status).toBe(404);
  });

  it('refuses what it could not send as the test says', async () => {
    await expect(api.send(BookRoom, { ...stay, hotell: 'x' })).rejects.toThrow('BookRoom has no field hotell');
    await expect(api.send(BookRoom, {})).rejects.toThrow('BookRoom needs a value for {hotel}');
    await expect(api.send(CancelAll, { by: 'x' })).rejects.toThrow('Give it through as()');
    await expect(api.send(Guest)).rejects.toThrow('The app does not serve Guest');
    const pending = api.send(CancelAll);
    expect(() => expectProblem(pending, 401)).toThrow('await it first');
    await pending;
  });
});

describe('acting as a user', () => {
  const manager = { roles: ['manager'], scopes: ['bookings:write'] };
  const withAuth = async (options, test) => {
    const { app, close } = await startApp('express', { imports: [JwtAuthModule.forRoot(options)], providers });
    await test(app).finally(close);
  };

  it.each([{ cookie: 'token' }, { header: 'Authorization', scheme: 'Token' }])(
    'follows the claim names of the app, and its token source %j',
    (tokenFrom) =>
      withAuth(
        { keys: [{ alg: 'HS256', secret: SECRET }], claimNames: { roles: 'realm.roles' }, tokenFrom },
        async (app) => {
          const api = await createTestClient(app);
          expect(await api.as(manager).execute(CancelAll)).toMatchObject({ by: 'test-user' });
        },
      ),
  );

  it('signs with a given key where the app has only the public half', () => {
    const { publicKey, privateKey } = generateKeyPairSync('ed25519', {
      publicKeyEncoding: { type: 'spki', format: 'pem' },
      privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
    });
    return withAuth(
      { keys: [{ alg: 'EdDSA', publicKey }], issuer: 'https://id.example.com', audience: 'hotel' },
      async (app) => {
        await expect((await createTestClient(app)).as(manager).send(CancelAll)).rejects.toThrow(
          'No key of the app can sign',
        );
        const api = await createTestClient(app, { key: { alg: 'EdDSA', privateKey } });
        expect((await api.as(manager).send(CancelAll)).status).toBe(200);
      },
    );
  });

  it('takes the headers of a user from the test, for another guard', () =>
    withAuth({ keys: [{ alg: 'HS256', secret: SECRET }] }, async (app) => {
      const api = await createTestClient(app, { headersOf: ({ id }) => ({ 'x-tenant': String(id) }) });
      expect(await api.as({ id: 'south' }).execute(FindRooms, { name: 'x' })).toMatchObject({ tenant: 'south' });
    }));
});
