import { Injectable } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { MediaTypeResponder, Reply, createApiDocument } from 'nest-command-api';
import { ADAPTERS, useApp } from '../support/app.js';
import { route, Row, stored } from './support.js';

@Injectable()
class XmlResponder extends MediaTypeResponder {
  mediaType = 'application/xml';
  respond(row, _context, status) {
    return { status, headers: { 'content-type': this.mediaType }, body: `<row keys="${Object.keys(row)}"/>` };
  }
}

class Entry {
  @ApiProperty() amount: number;
  @ApiProperty() big: bigint;
  @ApiProperty() at: Date;
  @ApiProperty() done: boolean;
  @ApiProperty({ nullable: true }) owner: Row;
  @ApiProperty({ type: [String] }) tags: string[];
}

describe.each(ADAPTERS)('Accept on %s', (adapter) => {
  let calls = 0;
  let names: string[] = [];
  const produces = ['application/json', 'text/csv', 'application/xml'];
  const entry = { amount: -1.5, big: -9007199254740993n, at: new Date(0), done: false, tags: ['a', 'b'] };
  const api = useApp(adapter, {
    setup: (app) => app.enableCors({ origin: true }),
    providers: [
      XmlResponder,
      route('POST /row', { returns: Row, produces }, () => (calls++, stored(1))),
      route('GET /json', { returns: Row }, () => stored(1)),
      route('DELETE /row', {}, () => undefined),
      route('GET /names', { returns: [String], produces: 'text/csv' }, () => names),
      route('GET /entries', { returns: [Entry], produces: 'text/csv' }, () => [{ ...entry, owner: stored(1) }, entry]),
      route(
        'GET /export',
        { returns: [Row], produces },
        () => new Reply([stored(1)], { fileName: 'v1.2', headers: { vary: 'Cookie' } }),
      ),
    ],
  });
  const ask = (line, accept) => api.send(line, { headers: { accept, origin: 'http://app.test' } });

  it.each([
    [undefined, 'application/json'],
    ['*/*', 'application/json'],
    ['TEXT/CSV', 'text/csv'],
    ['text/*', 'text/csv'],
    ['text/csv; charset="UTF-8"; header=present', 'text/csv'],
    ['application/json;v=2', 'application/json'],
    ['application/json; q=0.5, text/csv;q=0.6', 'text/csv'],
    ['application/json;q=0, */*', 'text/csv'],
    ['application/json, text/plain, */*', 'application/json'],
    ['text/html, image/gif, *; q=.2, */*; q=.2', 'application/json'],
    ['application/xml', 'application/xml'],
  ])('answers %j with %s, and adds to the Vary of CORS', async (accept, type) => {
    const { status, headers } = await ask('POST /row', accept);
    expect([status, headers['content-type'].split(';')[0], headers.vary]).toEqual([201, type, 'Origin, Accept']);
  });

  it("gives an app's responder the filtered result", async () => {
    expect((await ask('POST /row', 'application/xml')).text).toBe('<row keys="id,name"/>');
  });

  it.each(['image/png', '*/*;q=0', 'nonsense'])('refuses %j with 406 before the handler runs', async (accept) => {
    calls = 0;
    const { status, json, headers } = await ask('POST /row', accept);
    expect([status, calls, headers.vary]).toEqual([406, 0, 'Origin, Accept']);
    expect(json.detail).toBe('This operation answers in application/json, text/csv, application/xml.');
  });

  it.each([
    ['GET /json', 'application/xml', 406],
    ['GET /json', 'application/vnd.api+json', 200],
    ['GET /json', 'text/html,application/xml;q=0.9,*/*;q=0.8', 200],
    ['DELETE /row', 'image/png', 204],
  ])('without "produces", answers %s for %j with %i', async (line, accept, status) => {
    expect((await ask(line, accept)).status).toBe(status);
  });

  it.each(['GET /json', 'POST /row', 'DELETE /row'])('documents a 406 for %s only if it gives one', async (line) => {
    const [method, path] = line.split(' ');
    const { responses } = createApiDocument(api.app).paths[path][method.toLowerCase()];
    expect(406 in responses).toBe((await ask(line, 'image/png')).status === 406);
  });

  it.each([
    ['plain', 'plain'],
    ['', '""'],
    ['a,b', '"a,b"'],
    ['a;b', '"a;b"'],
    ['say "hi"', '"say ""hi"""'],
    ['two\nlines', '"two\nlines"'],
    [' padded', '" padded"'],
    ['=1+1', "'=1+1"],
    ['+1', "'+1"],
    ['-1', "'-1"],
    ['@SUM(A1)', "'@SUM(A1)"],
    ['  =1', "'  =1"],
    ['\t=1', `"'\t=1"`],
    ['\r=1', `"'\r=1"`],
    ['＝1', "'＝1"],
    ['=A("x","y")', `"'=A(""x"",""y"")"`],
  ])('writes %j in CSV as %j', async (name, cell) => {
    names = [name];
    expect((await api.send('GET /names')).text).toBe(`value\r\n${cell}\r\n`);
  });

  it('spreads nested objects over columns, and leaves negative numbers alone', async () => {
    expect((await api.send('GET /entries')).text.split('\r\n')).toEqual([
      'amount,big,at,done,owner.id,owner.name,tags',
      '-1.5,-9007199254740993,1970-01-01T00:00:00.000Z,false,1,row 1,"[""a"",""b""]"',
      '-1.5,-9007199254740993,1970-01-01T00:00:00.000Z,false,,,"[""a"",""b""]"',
      '',
    ]);
  });

  it('gives a download the extension of its media type, and CSV the mark that Excel needs', async () => {
    const { headers, text } = await ask('GET /export', 'text/csv');
    expect(headers).toMatchObject({
      'content-disposition': 'attachment; filename="v1.2.csv"',
      vary: 'Origin, Accept, Cookie',
    });
    expect(text).toBe('\uFEFFid,name\r\n1,row 1\r\n');
    expect((await ask('GET /export', '*/*')).headers['content-disposition']).toContain('v1.2.json');
  });
});
