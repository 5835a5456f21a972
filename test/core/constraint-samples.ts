import fc from 'fast-check';

/** Arguments for the built-in constraints that need some. */
export const ARGUMENTS = {
  Equals: ['abc'],
  NotEquals: ['abc'],
  IsIn: [['abc', 'A']],
  IsNotIn: [['abc', 'A']],
  IsEnum: [{ Lower: 'abc', Upper: 'A' }],
  IsDivisibleBy: [3],
  Min: [2],
  Max: [2],
  MinDate: [new Date('2000-01-01')],
  MaxDate: [new Date('2000-01-01')],
  Contains: ['a'],
  NotContains: ['a'],
  IsByteLength: [2, 5],
  Length: [2, 5],
  MinLength: [2],
  MaxLength: [2],
  Matches: [/^[a-c]+$/],
  IsHash: ['md5'],
  IsPassportNumber: ['US'],
  IsPostalCode: ['US'],
  IsIdentityCard: ['ES'],
  IsTaxId: ['en-US'],
  ArrayContains: [[1]],
  ArrayNotContains: [[1]],
  ArrayMinSize: [2],
  ArrayMaxSize: [2],
};

// Chance alone would never pass most constraints.
const KNOWN_TEXTS = `abc A 1 true 12345 123456789 1.5 0o17 12:30 ＡＢ ＡB 😀 US USA 840 EUR en en-US Europe/Paris 1.2.3
  a@example.com example.com https://example.com 10.0.0.1 01:02:03:04:05:06 #ff00ff rgb(1,2,3) hsl(1,2%,3%) 2024-02-29
  2024-02-29T10:00:00Z 3fa85f64-5717-4562-b3fc-2c963f66afa6 507f1f77bcf86cd799439011 ${'a'.repeat(32)} ${'a'.repeat(20)}
  0x${'a'.repeat(40)} 4111111111111111 DE89370400440532013000 DEUTDEFF 9780306406157 US0378331005 0378-5955 USRC17607839
  +12133734253 YWJj MFRGG=== {"a":1} e30.e30.e30 text/plain data:text/plain,a 10,20 99999999R 01-1234567 Str0ng!pass
  1${'A'.repeat(30)} magnet:?xt=urn:btih:${'a'.repeat(40)}`.split(/\s+/);

const SAMPLES = {
  string: {
    type: String,
    known: ['', ...KNOWN_TEXTS],
    random: fc.oneof(fc.string(), fc.string({ unit: 'grapheme', maxLength: 6 })),
  },
  number: {
    type: Number,
    known: [-1, 0, 2, 3, 1.5, 200],
    random: fc.double({ min: -1e6, max: 1e6, noNaN: true }),
  },
  boolean: { type: Boolean, known: [true, false], random: fc.boolean() },
  date: {
    type: Date,
    known: [new Date('2000-01-01'), new Date('1999-01-01'), new Date('2001-01-01')],
    random: fc.date({ min: new Date('1900-01-01'), max: new Date('2100-01-01'), noInvalidDate: true }),
  },
  list: { type: [Number], known: [[], [1], [2, 2, 3]], random: fc.array(fc.nat(4), { maxLength: 4 }) },
  map: {
    type: 'object',
    known: [{}, { a: 1 }],
    random: fc.dictionary(fc.constantFrom('a', 'b'), fc.nat(), { noNullPrototype: true }),
  },
};

export function samplesFor(constraint: string) {
  if (/^(IsArray|Array[A-Z])/.test(constraint)) return SAMPLES.list;
  if (/^(IsNumber|IsInt|Min|Max|IsPositive|IsNegative|IsDivisibleBy|IsLatitude|IsLongitude)$/.test(constraint)) {
    return SAMPLES.number;
  }
  if (/^(Is|Min|Max)Date$/.test(constraint)) return SAMPLES.date;
  if (/Object$/.test(constraint)) return SAMPLES.map;
  return constraint === 'IsBoolean' ? SAMPLES.boolean : SAMPLES.string;
}
