import fc from 'fast-check';
import { jsonBody, jsonText } from './json-writer.js';
import { toJson } from './json.js';

const NAMES = ['id', 'a"b', '7', 'é', 'toJSON', 'constructor', '__proto__'];

class LocalDate extends Date {
  override toISOString() {
    return 'local';
  }
}

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(
      fc.double(),
      fc.integer(),
      fc.boolean(),
      fc.bigInt(),
      fc.constantFrom(null, undefined, Symbol(), Math.abs),
    ),
    fc.string({
      unit: fc.oneof(
        fc.constantFrom(
          '"',
          '\\',
          '\n',
          '\0',
          '\ud800',
          '\udfff',
          '😀',
          '\x7f',
          '\x80',
          '\u07ff',
          '\u0800',
          '\uffff',
          'é'.repeat(300),
        ),
        fc.string(),
      ),
    }),
    fc.oneof(fc.date(), fc.date({ min: new Date('-000010-01-01'), max: new Date('+010010-01-01') })),
    fc.constantFrom(new LocalDate(0), Object(1), Object.create({ id: 1 }), new Map(), { toJSON: (key) => key }),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(fc.constantFrom(...NAMES, 'undeclared'), tie('value'), { maxKeys: 3 }),
  ),
}));

it('writes any value exactly as JSON.stringify does, with a bigint as its digits', () => {
  fc.assert(
    fc.property(value, (given) => jsonText(given) === toJson(given)),
    { seed: 1, numRuns: 10_000 },
  );
});

it('gives a long body as bytes that no later reply overwrites', () => {
  const rows = (name) => Array.from({ length: 5000 }, (_, id) => ({ id, name, at: new Date(id * 1e9 - 1e12) }));
  const [first, second] = [jsonBody(rows('zoë €')), jsonBody(rows('ada'))];
  expect(first).toEqual(Buffer.from(JSON.stringify(rows('zoë €'))));
  expect(second).toEqual(Buffer.from(JSON.stringify(rows('ada'))));
});

it('leaves nothing of a write that failed, or of one within it, in another', () => {
  const circle: any = { secret: 'hidden' };
  expect(() => jsonText(Object.assign(circle, { circle }))).toThrow();
  const outer = {
    get inner() {
      return jsonText([1]);
    },
  };
  expect(jsonText([outer])).toBe('[{"inner":"[1]"}]');
});
