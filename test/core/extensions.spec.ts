import { BadRequestException, ConflictException, Controller, Get, Injectable } from '@nestjs/common';
import { SwaggerModule } from '@nestjs/swagger';
import { IsInt, IsString } from 'class-validator';
import {
  Api,
  CommandController,
  Problem,
  ProblemException,
  ProblemTransformer,
  RequestValidator,
  Responder,
  StatusResolver,
  ViolationsException,
} from 'nest-command-api';
import { ADAPTERS, handlerFor, useApp } from '../support/app.js';

@Problem<OutOfCredit>({
  status: 402,
  title: 'Out of credit',
  members: ({ balance }) => ({ balance, status: 200 }),
  headers: () => ({ 'retry-after': '60' }),
})
class OutOfCredit extends Error {
  balance = 30;
}
class DomainError extends Error {}

const ERRORS = {
  declared: () => new (class extends OutOfCredit {})('It costs 50'),
  http: () => new ConflictException('Already there'),
  violations: () => new ViolationsException([{ propertyPath: 'lines[0].email', title: 'email is taken' }]),
  domain: () => new DomainError('Closed'),
  unknown: () => Object.assign(new Error('hunter2'), { status: 404, statusCode: 404 }),
  text: () => 'hunter2',
  header: () => new ProblemException({ status: 409, headers: { 'x-why': 'a\r\nset-cookie: hunter2' } }),
};

@Api.Get('/errors/{kind}')
class Raise {
  @IsString() kind!: string;
}
@Api.Post('/words/{word}')
class Say {
  @IsString() word!: string;
}

@Injectable()
class Doubler extends CommandController {
  async handle(command, context) {
    return { twice: [await context.dispatch(command), command.n] };
  }
}
@Api.Post('/doubles', { controller: Doubler })
class Double {
  @IsInt() n!: number;
}

@Controller()
class Classic {
  @Get('classic') get() {
    return 'fine';
  }
}

const refusing = (priority) =>
  class extends RequestValidator {
    priority = priority;
    async validate({ request }) {
      if (request.headers['x-old-client']) throw new BadRequestException(`refused at ${priority}`);
    }
  };
class Accepted extends StatusResolver {
  resolve = (result) => (result === 'later' ? 202 : undefined);
}
class Shouting extends Responder {
  supports = (result) => result === 'loud';
  respond = (result, _context, status) => ({
    status,
    headers: { 'content-type': 'text/plain' },
    body: result.toUpperCase(),
  });
}
class DomainProblems extends ProblemTransformer {
  transform = (error) => (error instanceof DomainError ? { status: 423, detail: error.message } : undefined);
}
class Reporter extends ProblemTransformer {
  priority = 10;
  seen = [];
  transform(error, { instance }) {
    this.seen.push([error, instance]);
    return undefined;
  }
}

describe.each(ADAPTERS)('problems and extensions on %s', (adapter) => {
  const api = useApp(adapter, {
    controllers: [Classic],
    providers: [
      handlerFor(Raise, ({ kind }) => Promise.reject(ERRORS[kind]())),
      handlerFor(Say, ({ word }) => word),
      handlerFor(Double, ({ n }) => n),
      ...[refusing(1), refusing(5), Accepted, DomainProblems, Reporter],
      { provide: 'made by a factory', useFactory: async () => new Shouting() },
    ],
  });

  it('answers a @Problem error, or its subclass, with its members and headers', async () => {
    const { status, headers, json } = await api.send('GET /errors/declared');
    expect([status, headers['retry-after']]).toEqual([402, '60']);
    expect(json).toEqual({
      type: 'urn:problem-type:out-of-credit',
      title: 'Out of credit',
      status: 402,
      detail: 'It costs 50',
      instance: expect.any(String),
      balance: 30,
    });
  });

  it.each([
    ['http', { status: 409, title: 'Conflict', detail: 'Already there' }],
    ['violations', { status: 400, violations: [{ in: 'body', pointer: '#/lines/0/email', title: 'email is taken' }] }],
    ['domain', { status: 423, title: 'Locked', detail: 'Closed' }],
  ])('answers the %s error', async (kind, problem) => {
    expect((await api.send(`GET /errors/${kind}`)).json).toMatchObject(problem);
  });

  it.each(['unknown', 'text', 'header'])(
    'tells nothing of the %s error, and logs it under the instance',
    async (kind) => {
      const reply = await api.send(`GET /errors/${kind}`);
      expect(reply.status).toBe(500);
      expect(JSON.stringify(reply)).not.toContain('hunter2');
      expect(api.logs).toContainEqual(expect.stringContaining(reply.json.instance));
    },
  );

  it('shows each error to a reporter, with the instance of the reply', async () => {
    const { json } = await api.send('GET /errors/domain');
    expect(api.app.get(Reporter).seen.at(-1)).toEqual([expect.any(DomainError), json.instance]);
  });

  it('asks request validators by priority, before binding and on command routes only', async () => {
    const headers = { 'x-old-client': '1' };
    expect((await api.send('POST /doubles', { headers })).json.detail).toBe('refused at 5');
    expect((await api.send('GET /classic', { headers })).text).toBe('fine');
  });

  it('lets a resolver choose the status and a responder write the reply', async () => {
    expect(await api.send('POST /words/later')).toMatchObject({ status: 202, json: 'later' });
    expect(await api.send('POST /words/loud')).toMatchObject({ status: 201, text: 'LOUD' });
    expect(await api.send('POST /words/plain')).toMatchObject({ status: 201, json: 'plain' });
  });

  it('gives an operation’s own controller the valid command, and keeps it out of the document', async () => {
    expect((await api.send('POST /doubles', { body: { n: 2 } })).json).toEqual({ twice: [2, 2] });
    expect((await api.send('POST /doubles', { body: { n: 'x' } })).status).toBe(400);
    const document = SwaggerModule.createDocument(api.app, { openapi: '3.0.0', info: { title: '', version: '' } });
    expect(document.paths['/doubles'].post.operationId).toBe('double');
    expect(JSON.stringify(document)).not.toContain('Doubler');
  });
});
