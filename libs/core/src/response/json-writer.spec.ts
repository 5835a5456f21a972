import fc from 'fast-check';
import { jsonWriterOf } from './json-writer.js';
import { toJson } from './json.js';

const NAMES = ['id', 'a"b', '7', 'é', 'toJSON', 'constructor', '__proto__'];
const write = jsonWriterOf({ kind: 'object', fields: NAMES.map((name) => ({ name, shape: { kind: 'any' } })) } as any);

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
    fc.string({ unit: fc.oneof(fc.constantFrom('"', '\\', '\n', '\0', '\ud800', '\udfff', '😀'), fc.string()) }),
    fc.oneof(fc.date(), fc.date({ min: new Date('0990-01-01'), max: new Date('+010010-01-01') })),
    fc.constantFrom(new LocalDate(0), Object(1), Object.create({ id: 1 }), new Map(), { toJSON: (key) => key }),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(fc.constantFrom(...NAMES, 'undeclared'), tie('value'), { maxKeys: 3 }),
  ),
}));

it('writes any value exactly as JSON.stringify does, with a bigint as its digits', () => {
  fc.assert(
    fc.property(value, (given) => write(given) === toJson(given)),
    { seed: 1, numRuns: 10_000 },
  );
});
