import { Command } from '@nestjs/cqrs';
import { IsIn } from 'class-validator';
import { Api, Problem, ProblemFormat, setupApiDocs } from 'nest-command-api';
import { ADAPTERS, handlerFor, useApp } from '../support/app.js';

@Problem({ status: 429, title: 'Too fast', headers: () => ({ 'retry-after': '3' }), members: () => ({ limit: 5 }) })
class TooFast extends Error {}

@Problem({ status: 418, title: 'Unwritable' })
class Unwritable extends Error {}

const ERRORS = { fast: new TooFast('Slow down.'), crash: new Error('a secret'), unwritable: new Unwritable() };

@Api.Post('/attempts', { throws: [TooFast] })
class Attempt extends Command<void> {
  @IsIn(Object.keys(ERRORS)) outcome!: string;
}

class TerseFormat extends ProblemFormat {
  mediaType = 'application/vnd.terse+json';
  schema = { title: 'TerseError', type: 'object', properties: { error: { type: 'string' } } };

  format({ title, detail, violations, limit, status }) {
    if (status === 418) throw new Error('The format is at fault.');
    return { error: detail ?? title, fields: violations?.map((it) => it.propertyPath), limit };
  }
}

describe.each(ADAPTERS)('a format of problems, on %s', (adapter) => {
  const app = useApp(adapter, {
    providers: [TerseFormat, handlerFor(Attempt, ({ outcome }) => Promise.reject(ERRORS[outcome]))],
    setup: (nest) => setupApiDocs(nest),
  });
  const attempt = (outcome) => app.send('POST /attempts', { body: { outcome } });

  it('writes the body, and leaves the status and the headers', async () => {
    const { status, headers, json } = await attempt('fast');
    expect([status, json]).toEqual([429, { error: 'Slow down.', limit: 5 }]);
    expect(headers).toMatchObject({ 'content-type': 'application/vnd.terse+json; charset=utf-8', 'retry-after': '3' });
  });

  it('gets the violations', async () => {
    expect((await attempt('other')).json).toEqual({ error: '1 field is not valid.', fields: ['outcome'] });
  });

  it('writes the refusal of a method too', async () => {
    const { status, headers } = await app.send('GET /attempts');
    expect([status, headers['content-type']]).toEqual([405, 'application/vnd.terse+json; charset=utf-8']);
  });

  it('learns nothing of an unknown error', async () => {
    expect((await attempt('crash')).json).toEqual({ error: 'Internal Server Error' });
  });

  it('gives a logged 500 when it fails itself', async () => {
    const { status, json } = await attempt('unwritable');
    expect([status, json]).toEqual([500, { error: 'Internal Server Error' }]);
    expect(app.logs.join()).toContain('The format is at fault.');
  });

  it('takes the place of problem details in the document', async () => {
    const { paths, components } = (await app.send('GET /docs-json')).json;
    expect(paths['/attempts'].post.responses[429].content).toEqual({
      'application/vnd.terse+json': {
        schema: { $ref: '#/components/schemas/TerseError' },
        examples: { 'Too fast': { value: { error: 'Too fast' } } },
      },
    });
    expect(Object.keys(components.schemas).sort()).toEqual(['Attempt', 'TerseError']);
  });
});
