import { ApiProperty } from '@nestjs/swagger';
import Ajv from 'ajv/dist/2020.js';
import { Type } from 'class-transformer';
import * as cv from 'class-validator';
import fc from 'fast-check';
import { Api, setupApiDocs } from 'nest-command-api';
import { handlerFor, pathsOf, useApp } from '../support/app.js';
import { ARGUMENTS, samplesFor } from './constraint-samples.js';

const seed = 20_261_221;

describe('on well-typed input', () => {
  // IsOptional is no constraint, and what IsInstance asks for no request can hold.
  const names = Object.keys(cv).filter(
    (name) =>
      /^(Is|Min|Max|Not|Array|Equals|Contains|Length|Matches)/.test(name) && !/^Is(Optional|Instance)$/.test(name),
  );

  // One field for each constraint, so that one request tries them all.
  @Api.Post('/all')
  class All {}
  for (const name of names) {
    cv[name](...(ARGUMENTS[name] ?? []))(All.prototype, name);
    ApiProperty({ type: samplesFor(name).type } as never)(All.prototype, name);
  }
  const api = useApp('fastify', { providers: [handlerFor(All, () => 1)], options: { limits: { violations: 1000 } } });

  it('our verdict and message are class-validator’s own, for every built-in constraint', async () => {
    const passed = new Set();
    const bodyOf = (valueOf) => Object.fromEntries(names.map((name) => [name, valueOf(samplesFor(name))]));
    const count = Math.max(...names.map((name) => samplesFor(name).known.length));
    const examples = Array.from({ length: count }, (_, at) => [bodyOf(({ known }) => known[at % known.length])]);

    const agrees = async (body) => {
      const errors = cv.validateSync(Object.assign(new All(), body));
      const { json } = await api.send('POST /all', { body });
      const ours = (json.violations ?? []).map(({ propertyPath, title }) => `${propertyPath}: ${title}`);
      const theirs = errors.map(({ property, constraints }) => `${property}: ${Object.values(constraints)}`);
      expect(ours.sort()).toEqual(theirs.sort());
      for (const name of names) if (!errors.some(({ property }) => property === name)) passed.add(name);
    };
    const bodies = fc.record(bodyOf(({ random }) => random));
    await fc.assert(fc.asyncProperty(bodies, agrees), { seed, examples, numRuns: count + 60, endOnFailure: true });
    expect(names.length).toBeGreaterThan(100);
    expect(names.filter((name) => !passed.has(name))).toEqual([]);
  });
});

class Part {
  @cv.Length(1, 3) code!: string;
  @cv.IsOptional() @cv.IsInt() @cv.IsPositive() @cv.IsDivisibleBy(2) count?: number;
  @cv.IsOptional() @Type(() => Part) inner?: Part;
}
class Circle {
  @cv.Min(0) @cv.Max(3) radius!: number;
}
class Label {
  @cv.Matches(/^a/) @cv.NotContains('b') code!: string;
}
const subTypes = [
  { name: 'circle', value: Circle },
  { name: 'label', value: Label },
];

@Api.Post('/drawings')
class Draw {
  @cv.IsIn(['a', 'ab']) code!: string;
  @cv.IsBoolean() filled: boolean = false;
  @ApiProperty({ type: String, nullable: true, required: false }) @cv.IsNotEmpty() note?: string | null;
  @cv.IsOptional() @cv.ArrayUnique() @cv.ArrayMaxSize(2) @cv.IsInt({ each: true }) marks?: number[];
  @cv.IsOptional() @cv.ArrayNotEmpty() @Type(() => Part) parts?: Part[];
  @cv.IsOptional() @Type(() => Object, { discriminator: { property: 'kind', subTypes } }) shape?: Circle | Label;
  @cv.IsOptional() @cv.IsObject() extra?: object;
}

@Api.Post('/events')
class Schedule extends Draw {
  @cv.IsOptional() @cv.IsDate() at?: Date;
  @cv.IsOptional() @cv.IsEmail() email?: string;
  @cv.IsOptional() @cv.IsNotEmptyObject() settings?: object;
  @ApiProperty({ required: false }) serial?: bigint;
}

describe.each(['express', 'fastify'])('on any JSON, with %s', (adapter) => {
  let document;
  const api = useApp(adapter, {
    providers: [handlerFor(Draw), handlerFor(Schedule)],
    setup: (app) => (document = setupApiDocs(app)),
  });

  it('the answer is a command or a 4xx problem', async () => {
    const keys =
      'code filled note marks parts shape extra at email serial kind inner settings __proto__ toString hasOwnProperty';
    const key = fc.constantFrom(...keys.split(' '));
    const values = [fc.jsonValue({ maxDepth: 1, stringUnit: 'binary' }), fc.constantFrom('a', 'label', '\ud800@a.bc')];
    const bodies = fc.oneof(fc.jsonValue(), fc.object({ key, values, maxDepth: 3 }));
    const isAnswered = async (value) => {
      const { status, json } = await api.send('POST /events', { body: JSON.stringify(value) });
      expect([status, json.$ ?? json.status]).toEqual(status === 201 ? [201, 'Schedule'] : [400, 400]);
    };
    await fc.assert(fc.asyncProperty(bodies, isAnswered), {
      seed,
      examples: [[{ settings: { hasOwnProperty: 1 } }], [{ email: '\ud800@a.bc' }]],
      numRuns: 300,
    });
    expect(Object.keys(Object.prototype)).toEqual([]);
  });

  it('our verdict is ajv’s on the published schema', async () => {
    const { schema } = document.paths['/drawings'].post.requestBody.content['application/json'];
    const isValid = new Ajv({ strict: false }).compile({ ...schema, components: document.components });
    const junk = fc.constantFrom(null, true, 0, 1.5, '', 'a', [], [[]], {});
    const mostly = (arbitrary) => fc.oneof({ arbitrary, weight: 20 }, { arbitrary: junk, weight: 1 });
    const some = (fields, requiredKeys = []) => mostly(fc.record(fields, { requiredKeys }));
    const text = mostly(fc.constantFrom('a', 'ab', 'a', 'a😀😀', 'abcd'));
    const number = mostly(fc.integer({ min: -1, max: 4 }));
    const part = (inner) => some({ code: text, count: number, inner }, ['code']);
    const bodies = some(
      {
        code: mostly(fc.constantFrom('a', 'ab')),
        filled: mostly(fc.boolean()),
        note: text,
        marks: mostly(fc.array(number, { maxLength: 3 })),
        parts: mostly(fc.array(part(part(junk)), { maxLength: 2 })),
        shape: some({ kind: mostly(fc.constantFrom('circle', 'label')), radius: number, code: text }, ['kind']),
        extra: mostly(fc.constant({ a: [1] })),
      },
      ['code'],
    );
    const verdicts = { true: 0, false: 0 };
    const agrees = async (body) => {
      const reply = await api.send('POST /drawings', { body: JSON.stringify(body) });
      expect({ valid: reply.status === 201, at: pathsOf(reply) }).toMatchObject({ valid: isValid(body) });
      verdicts[String(reply.status === 201)]++;
    };
    await fc.assert(fc.asyncProperty(bodies, agrees), { seed, numRuns: 400 });
    expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(15);
  });
});
