import { downgradeSchema } from './downgrade.js';
import { upgradeSchema } from './upgrade.js';

const pet = { $ref: '#/components/schemas/Pet' };
const onlyNull = { type: 'object', nullable: true, enum: [null] };
const downgrade = (schema) => downgradeSchema(schema, () => ({ type: 'object' }));

it.each([
  [{ type: 'string', nullable: true }, { type: ['string', 'null'] }],
  [{ type: 'object', nullable: true, allOf: [pet] }, { anyOf: [pet, { type: 'null' }] }],
  [{ minimum: 1, exclusiveMinimum: true }, { exclusiveMinimum: 1 }],
  [
    { properties: { nullable: { type: 'string', nullable: true } } },
    { properties: { nullable: { type: ['string', 'null'] } } },
  ],
  [{ example: { nullable: true, const: 1 } }, { example: { nullable: true, const: 1 } }],
])('turns %j of 3.0 into %j of 3.1, and back', (older, newer) => {
  expect([upgradeSchema(older), upgradeSchema(newer), downgrade(newer)]).toEqual([newer, newer, older]);
});

it.each([
  [{ type: 'null' }, onlyNull],
  [{ type: ['string', 'array', 'null'] }, { anyOf: [{ type: 'string' }, { type: 'array', items: {} }, onlyNull] }],
  [{ anyOf: [{ type: 'string' }, pet, { type: 'null' }] }, { anyOf: [{ type: 'string' }, pet, onlyNull] }],
  [
    { ...pet, title: 'A pet' },
    { allOf: [pet], title: 'A pet' },
  ],
  [{ minimum: 5, exclusiveMinimum: 1 }, { minimum: 5 }],
  [
    { type: 'array', prefixItems: [{ const: 1 }], items: false },
    { type: 'array', items: { anyOf: [{ enum: [1] }] } },
  ],
  [{ patternProperties: { '^a': true }, additionalProperties: false, required: [] }, {}],
  [{ properties: { any: true, none: false } }, { properties: { any: {}, none: { not: {} } } }],
  [
    { type: 'string', contentEncoding: 'base64', $comment: 'x' },
    { type: 'string', format: 'byte' },
  ],
])('writes %j for 3.0 as %j', (newer, older) => {
  expect(downgrade(newer)).toEqual(older);
});
