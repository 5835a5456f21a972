import { Command } from '@nestjs/cqrs';
import { ContractModule, Implements } from 'nest-command-api/contract';
import { IdempotencyModule, Idempotent } from 'nest-command-api/idempotency';
import { McpModule, Tool } from 'nest-command-api/mcp';
import { documentOf, json, ref } from '../contract/files.js';
import { bearerOf, jwtAuth } from '../scale/support.js';
import { handlerFor, useApp } from '../support/app.js';
import { useAgents } from './support.js';

const object = (properties) => ({ type: 'object', required: Object.keys(properties), properties });

const post = {
  operationId: 'addPet',
  security: [{ jwt: [] }],
  parameters: [
    { name: 'shop-id', in: 'path', required: true, schema: { type: 'integer' } },
    { name: 'tags', in: 'query', explode: false, schema: { type: 'array', items: { type: 'string' } } },
  ],
  requestBody: { required: true, ...json(ref('Pet')) },
  responses: { 201: { description: 'Added', ...json(ref('Pet')) } },
};
const schemas = {
  Pet: object({ name: { type: 'string' }, owner: ref('Owner') }),
  Owner: object({ id: { type: 'integer' } }),
};
const document = documentOf(
  { '/shops/{shop-id}/pets': { post } },
  { components: { schemas, securitySchemes: { jwt: { type: 'http', scheme: 'bearer' } } } },
);

@Implements('addPet')
@Idempotent()
@Tool()
class AddPet extends Command<object> {}

describe("a contract's operation as an idempotent tool", () => {
  const seen = [];
  const app = useApp('express', {
    imports: [jwtAuth(), ContractModule.forRoot({ document }), IdempotencyModule.forRoot(), McpModule.forRoot()],
    providers: [handlerFor(AddPet, (command) => (seen.push(command), { ...command, secret: 'hidden' }))],
  });
  const connect = useAgents();
  const pet = { name: 'Rex', owner: { id: 1 } };
  const given = { ...pet, 'shop-id': 7, tags: ['a', 'b'], 'Idempotency-Key': 'k' };
  const jsonIn = ({ content }) => JSON.parse(content[0].text);

  it("describes the contract's inputs and result", async () => {
    const { inputSchema, outputSchema } = (await connect(app)).tools.addPet;
    expect([inputSchema.required, inputSchema.properties.owner]).toEqual([
      ['shop-id', 'name', 'owner'],
      { $ref: '#/$defs/Owner' },
    ]);
    expect([outputSchema.properties.result, outputSchema.$defs.Owner]).toEqual([
      { $ref: '#/$defs/Pet' },
      schemas.Owner,
    ]);
  });

  it('runs once for one key, and filters the result', async () => {
    const { call } = await connect(app, await bearerOf(app, 'ada'));
    const results = [await call('addPet', given), await call('addPet', given)];
    expect(results.map(jsonIn)).toEqual([pet, pet]);
    expect(seen).toMatchObject([{ tags: ['a', 'b'] }]);
    expect(jsonIn(await call('addPet', { ...given, tags: ['c'] })).status).toBe(422);
  });

  it("keeps the contract's security", async () => {
    expect(jsonIn(await (await connect(app)).call('addPet', given)).status).toBe(401);
  });
});
