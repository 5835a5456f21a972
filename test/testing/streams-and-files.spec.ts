import { StreamableFile } from '@nestjs/common';
import { Command, Query } from '@nestjs/cqrs';
import { IsDate, IsInt, IsString } from 'class-validator';
import { Api, FromFile, FromIfMatch, Upload } from 'nest-command-api';
import { createTestClient, type TestClient } from 'nest-command-api/testing';
import { concat, NEVER, type Observable, of } from 'rxjs';
import { ADAPTERS, handlerFor, useApp } from '../support/app.js';

class Tick {
  @IsDate() at!: Date;
}

const NDJSON = 'application/x-ndjson';
const ticks = [0, 1, 2].map((time) => ({ at: new Date(time) }));

@Api.Get('/ticks', { returns: [Tick], produces: ['text/event-stream', NDJSON] })
class WatchTicks extends Query<Observable<Tick>> {}

@Api.Get('/broken', { returns: [Tick], produces: NDJSON })
class Broken extends Query<AsyncIterable<Tick>> {}

@Api.Get('/wrong', { returns: [Tick], produces: NDJSON })
class Wrong extends Query<Observable<Tick>> {}

@Api.Get('/backup', { returns: StreamableFile, produces: 'application/json' })
class GetBackup extends Query<StreamableFile> {}

@Api.Post('/files')
class AddFile extends Command<unknown> {
  @FromFile() file!: Upload;
  @IsInt() floor!: number;
}

@Api.Put('/raw')
class PutFile extends Command<unknown> {
  @FromFile({ raw: true, types: ['text/*'] }) file!: Upload;
  @FromIfMatch() @IsString() version!: string;
}

const describeFile = async ({ file, ...rest }) => ({ ...rest, type: file.type, text: String(await file.bytes()) });

const providers = [
  handlerFor(WatchTicks, () => concat(of(...ticks), NEVER)),
  handlerFor(Broken, async function* () {
    yield ticks[0];
    throw new Error('The disk is gone.');
  }),
  handlerFor(Wrong, () => of(ticks[0], {})),
  handlerFor(GetBackup, () => new StreamableFile(Buffer.from('{"a":1}'), { type: 'application/json' })),
  handlerFor(AddFile, describeFile),
  handlerFor(PutFile, describeFile),
];

describe.each(ADAPTERS)('the test client with streams and files, on %s', (adapter) => {
  const running = useApp(adapter, { providers });
  let api: TestClient;
  beforeAll(async () => void (api = await createTestClient(running.app)));

  it.each(['text/event-stream', NDJSON])('takes the first items of an endless %s', async (accept) => {
    expect(await api.execute(WatchTicks, {}, { take: 2, headers: { accept } })).toEqual(ticks.slice(0, 2));
  });

  it('refuses to take no items', async () => {
    await expect(api.execute(WatchTicks, {}, { take: 0 })).rejects.toThrow('"take" must be a whole number from 1');
  });

  it('fails on a stream that breaks off, and on an item of the wrong shape', async () => {
    await expect(api.execute(Broken)).rejects.toThrow('The 200 reply of GET /broken broke off');
    await expect(api.execute(Wrong)).rejects.toThrow(/body\/1 .*at/);
  });

  it('gives the bytes of a file, also one that holds JSON', async () => {
    expect(await api.execute(GetBackup)).toEqual(Buffer.from('{"a":1}'));
  });

  it('sends a file in a form or as the body, and a version as a tag', async () => {
    const file = Upload.from('größe', { name: 'a.txt', type: 'text/plain' });
    const seen = { type: 'text/plain', text: 'größe' };
    expect(await api.execute(AddFile, { file, floor: 2 })).toEqual({ ...seen, floor: 2 });
    expect(await api.execute(PutFile, { file, version: 'a, "b"; ü' })).toEqual({ ...seen, version: 'a, "b"; ü' });
  });
});
