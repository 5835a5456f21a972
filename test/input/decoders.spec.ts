import { Injectable, UseGuards } from '@nestjs/common';
import { IsInt, IsString } from 'class-validator';
import { Api, BodyDecoder, type EncodedBody } from 'nest-command-api';
import { ADAPTERS, handlerFor, startApp, useApp } from '../support/app.js';
import { bodySchemaOf, faultsOf, validDocumentOf } from './described.js';

const XML = 'application/xml';
const decoded: string[] = [];

@Injectable()
class FlatXml extends BodyDecoder {
  readonly mediaTypes = [XML];

  async decode(body: EncodedBody) {
    const text = body.text();
    decoded.push(text);
    if (!text.startsWith('<')) throw new Error(`Not XML: ${text}`);
    return Object.fromEntries([...text.matchAll(/<(\w+)>([^<]*)<\/\1>/g)].map(([, name, value]) => [name, value]));
  }
}

@Api.Post('/items', { consumes: ['application/json', XML] })
class AddItem {
  @IsString() name!: string;
  @IsInt() count!: number;
}

@Api.Post('/guarded', { consumes: [XML] })
@UseGuards({ canActivate: () => false })
class Guarded extends AddItem {}

@Api.Post('/plain')
class Plain {
  @IsString() name!: string;
}

describe.each(ADAPTERS)('a body decoder on %s', (adapter) => {
  const app = useApp(adapter, {
    options: { limits: { bodySize: 100 } },
    providers: [FlatXml, ...[AddItem, Guarded, Plain].map((type) => handlerFor(type))],
  });
  const post = (path, body) => app.send(`POST ${path}`, { body, headers: { 'content-type': XML } });

  it('gives data that is converted and validated', async () => {
    const { json } = await post('/items', '<i><name>Zoë</name><count>2</count></i>');
    expect(json).toEqual({ $: 'AddItem', name: 'Zoë', count: 2 });
    expect(faultsOf(await post('/items', '<i><count>x</count></i>'))).toEqual(['name isDefined', 'count isInt']);
  });

  it('answers 400 to its error, without the message', async () => {
    expect((await post('/items', 'private')).json).toMatchObject({
      status: 400,
      detail: `The body is not valid ${XML}.`,
    });
  });

  it.each([
    [403, '/guarded', '<i/>'],
    [415, '/plain', '<i/>'],
    [413, '/items', '<i/>'.repeat(26)],
  ])('does not run for a request that gets %d', async (status, path, body) => {
    decoded.length = 0;
    expect([(await post(path, body)).status, decoded]).toEqual([status, []]);
  });

  it('has its media type in the document', async () => {
    expect(bodySchemaOf(await validDocumentOf(app), 'POST /items', XML).required).toEqual(['name', 'count']);
  });
});

it('stops the boot for a media type that nothing reads', async () => {
  await expect(startApp('express', { providers: [handlerFor(AddItem)] })).rejects.toThrow(
    /AddItem: nothing reads application\/xml. Provide a BodyDecoder/,
  );
});
