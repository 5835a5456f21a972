import { Controller, Get, Injectable, UseGuards, UsePipes, ValidationPipe } from '@nestjs/common';
import { ApiOperation, ApiProperty } from '@nestjs/swagger';
import { IsArray, IsOptional } from 'class-validator';
import { Api, FromClaim, ServedOperations } from 'nest-command-api';
import { Roles } from 'nest-command-api/auth';
import { handlerFor, startApp } from '../support/app.js';

@Api.Get('/users/{id}')
class GetUser {
  @ApiProperty() id!: string;
}
@Api.Get('/users/{userId}')
class FindUser {
  @ApiProperty() userId!: string;
}
@Api.Get('/status')
class GetStatus {}
@Api.Get('/one', { operationId: 'health' })
class TakenId {}
@Api.Get('/teams/{teamId}')
class NoField {}
@Api.Get('/teams/:teamId/members')
class ColonPath {}
@Api.Post('/batches')
class UnknownTypes {
  @IsArray() lines!: object[];
  @IsOptional() either?: string | number;
}
@Api.Post('/twice')
class HandledTwice {}
@Api.Post('/admin')
@Roles('admin')
class NeedsRole {}
@Api.Post('/mine')
class NeedsClaim {
  @FromClaim('sub') userId!: string;
}
@Api.Post('/piped')
@UsePipes(ValidationPipe)
class Piped {}

class Unlisted {}
@Injectable()
class NeedyGuard {
  constructor(readonly unlisted: Unlisted) {}
  canActivate = () => true;
}
@Api.Post('/needy')
@UseGuards(NeedyGuard)
class BadlyGuarded {}

@Api.Post('/toothless')
@UseGuards(Unlisted)
class Toothless {}

@Api.Get('/wrong-place')
@Controller()
class Classic {
  @Get('status') @ApiOperation({ operationId: 'health' }) status() {}
}

describe('a boot with mistakes', () => {
  let lines: string[];

  beforeAll(async () => {
    const commands = [GetUser, FindUser, GetStatus, TakenId, NoField, ColonPath, UnknownTypes, HandledTwice];
    const providers = [...commands, HandledTwice, NeedsRole, NeedsClaim, Piped, BadlyGuarded, Toothless].map((it) =>
      handlerFor(it),
    );
    const error = await startApp('express', { providers, controllers: [Classic] }).catch((thrown) => thrown);
    lines = error.message.split('\n').map((line) => line.trim());
  });

  it('counts the commands', () => expect(lines[0]).toBe('13 commands cannot be served:'));

  it.each([
    /^FindUser: GET \/users\/\{userId\} is already served by GetUser\. Change/,
    /^GetStatus: GET \/status is already served by Classic\.status\./,
    /^TakenId: the operationId "health" is already taken by Classic\.status\./,
    /^NoField\.teamId: .*Add a decorated field teamId/,
    /^ColonPath: write the placeholder :teamId .* as \{teamId\}/,
    /^UnknownTypes\.lines: the type of its items is unknown\. Add @Type/,
    /^UnknownTypes\.either: its type is unknown\. Add/,
    /^HandledTwice: it has 2 handlers/,
    /^NeedsRole: .*JwtAuthModule/,
    /^NeedsClaim\.userId: .*JwtAuthModule/,
    /^Piped: @UsePipes/,
    /^BadlyGuarded: .*cannot be built.*NeedyGuard/,
    /^Toothless: .*Unlisted has no canActivate method/,
    /^Classic: an operation belongs on a command/,
  ])('reports %s', (line) => expect(lines).toContainEqual(expect.stringMatching(line)));
});

describe('a boot', () => {
  it('warns of a decorated class that has no handler', async () => {
    @Api.Get('/orphans')
    class Orphan {}
    const { logs, close } = await startApp('express');
    await close();
    expect(logs).toContainEqual(expect.stringMatching(`^warn ${Orphan.name} has an operation but no handler`));
  });

  it('gives each operation an id of its own', async () => {
    @Api.Get('/a')
    @Api.Get('/b')
    class HTTPProbe {}
    const { app, close } = await startApp('express', { providers: [handlerFor(HTTPProbe)] });
    const ids = app.get(ServedOperations).all.map(({ operation }) => operation.operationId);
    await close();
    expect(ids).toEqual(['httpProbe', 'httpProbe2']);
  });

  it('keeps the routes of two apps in one process apart', async () => {
    const first = await startApp('fastify', { providers: [handlerFor(GetUser)] });
    const second = await startApp('fastify', { providers: [handlerFor(GetStatus)] });
    const replies = await Promise.all(
      [first, second].flatMap(({ send }) => [send('GET /users/1'), send('GET /status')]),
    );
    await Promise.all([first.close(), second.close()]);
    expect(replies.map(({ status }) => status)).toEqual([200, 404, 404, 200]);
  });
});
