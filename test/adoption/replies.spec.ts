import { Controller, Get } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { Exclude } from 'class-transformer';
import { Api } from 'nest-command-api';
import { ADAPTERS, handlerFor, useApp } from '../support/app.js';

class NoteView {
  @ApiProperty() id!: number;
}

class NoteEntity {
  id = 1;
  @Exclude() secret = 'x';
}

/** The reply rows of the migration page: a result, the operation's options, and the options that keep the old reply. */
const ROWS = {
  nothing: { result: undefined, before: '200 ', after: '204 ', keep: { status: 200 } },
  text: { result: 'Milk', before: '200 Milk', after: '200 "Milk"', keep: { produces: 'text/plain' } },
  undeclared: {
    result: { id: 1, stars: 2 },
    options: { returns: NoteView },
    before: '200 {"id":1,"stars":2}',
    after: '200 {"id":1}',
    keep: {},
  },
  excluded: { result: new NoteEntity(), before: '200 {"id":1,"secret":"x"}', after: '200 {"id":1}' },
  bigint: { result: { id: 1n }, before: '500', after: '200 {"id":"1"}' },
  xml: {
    result: { id: 1 },
    accept: 'application/xml',
    options: { returns: NoteView },
    before: '200 {"id":1}',
    after: '406',
    keep: {},
  },
};

function controllerFor(name, result) {
  @Controller()
  class Before {
    @Get(`before/${name}`)
    get() {
      return result;
    }
  }
  return Before;
}

function handlerAt(path, options, result) {
  @Api.Get(path, options)
  class Moved {}
  return handlerFor(Moved, () => result);
}

describe.each(ADAPTERS)('the reply of a moved route, on %s', (adapter) => {
  const rows = Object.entries<any>(ROWS);
  const app = useApp(adapter, {
    controllers: rows.map(([name, { result }]) => controllerFor(name, result)),
    providers: rows.flatMap(([name, { result, options, keep }]) => [
      handlerAt(`/after/${name}`, options, result),
      handlerAt(`/kept/${name}`, keep, result),
    ]),
  });

  it.each(rows)('differs as the migration page says: %s', async (name, { accept, before, after, keep }) => {
    const ask = async (step) => {
      const { status, text } = await app.send(`GET /${step}/${name}`, { headers: { accept } });
      return status < 400 ? `${status} ${text}` : String(status);
    };
    expect([await ask('before'), await ask('after'), await ask('kept')]).toEqual([
      before,
      after,
      keep ? before : after,
    ]);
  });
});
