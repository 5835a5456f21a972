import { createVerifier } from 'fast-jwt';
import fastify, { type FastifyReply, type FastifyRequest } from 'fastify';
import { type Contender, type Order, type Receipt, receiptFor, TOKEN_RULES } from '../work.js';

const object = (properties: object, optional?: string): object => ({
  type: 'object',
  properties,
  required: Object.keys(properties).filter((name) => name !== optional),
  additionalProperties: false,
});

const line = object({
  sku: { type: 'string', minLength: 3, maxLength: 20 },
  quantity: { type: 'integer', minimum: 1 },
  price: { type: 'number', minimum: 0 },
});

const schema = {
  params: object({ shopId: { type: 'integer' } }),
  body: object(
    {
      email: { type: 'string', format: 'email' },
      note: { type: 'string', maxLength: 200 },
      lines: { type: 'array', minItems: 1, items: line },
    },
    'note',
  ),
  response: { 201: object({ shopId: { type: 'integer' }, email: { type: 'string' }, total: { type: 'number' } }) },
};

async function handler({ params, body }: FastifyRequest, reply: FastifyReply): Promise<Receipt> {
  const { email, note, lines } = body as Order;
  reply.code(201);
  return receiptFor({ shopId: (params as Order).shopId, email, note, lines });
}

export const start: Contender = (_adapter, key) => {
  const { issuer, audience } = TOKEN_RULES;
  const verify = createVerifier({ key, algorithms: ['RS256'], cache: 5000, allowedIss: issuer, allowedAud: audience });
  const onRequest = (request: FastifyRequest, reply: FastifyReply, done: () => void): void => {
    try {
      verify(request.headers.authorization!.slice('Bearer '.length));
    } catch {
      return void reply.code(401).send();
    }
    done();
  };
  return fastify()
    .post('/shops/:shopId/orders', { schema, onRequest }, handler)
    .post('/open/shops/:shopId/orders', { schema }, handler)
    .listen({ port: 0, host: '127.0.0.1' });
};
