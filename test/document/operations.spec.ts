import { applyDecorators, Injectable } from '@nestjs/common';
import {
  ApiBearerAuth,
  ApiBody,
  ApiCallbacks,
  ApiCreatedResponse,
  ApiExtension,
  ApiHeader,
  ApiOperation,
  ApiParam,
  ApiQuery,
  ApiResponse,
  ApiSecurity,
  ApiTags,
  ApiWebhook,
  DocumentBuilder,
  SwaggerModule,
} from '@nestjs/swagger';
import { IsInt, IsString, Min } from 'class-validator';
import { Api, createApiDocument, FromHeader, OnOperation, OperationExtension } from 'nest-command-api';
import { JwtAuthModule, Public, Scopes } from 'nest-command-api/auth';
import { z } from 'zod';
import { handlerFor, startApp, useApp } from '../support/app.js';
import { expectValid, jsonOf, ref } from './support.js';

class Receipt {
  @IsInt() @Min(1) number!: number;
}
class Refunded {
  @IsString() orderId!: string;
}

const Billing = (owner) => applyDecorators(ApiTags('billing'), ApiExtension('x-owner', owner), Scopes('billing'));

@Api.Post('/orders/{orderId}/refunds', { returns: Receipt })
@Billing('payments')
@ApiBearerAuth()
@ApiSecurity('partner')
@ApiHeader({ name: 'x-tenant', description: 'Whose order it is.' })
@ApiHeader({ name: 'X-Trace', required: false })
@ApiCreatedResponse({
  description: 'Refunded.',
  example: { number: 7 },
  headers: { 'x-left': { schema: { type: 'integer' } } },
})
@ApiResponse({ status: 402, description: 'No funds.', type: [Refunded] })
@ApiCallbacks({
  name: 'settled',
  callbackUrl: '{$request.body#/notify}',
  method: 'post',
  requestBody: { type: Refunded },
  expectedResponse: { status: 204 },
})
@OnOperation(
  ApiOperation({
    operationId: 'refund',
    summary: 'Refund an order',
    externalDocs: { url: 'https://example.com/refunds' },
  }),
  ApiParam({ name: 'orderId', description: 'From the receipt.' }),
  ApiQuery({ name: 'debug', type: Boolean, required: false }),
  ApiBody({ description: 'Where to report.', examples: { usual: { value: { notify: 'https://example.com' } } } }),
)
class RefundOrder {
  @IsInt() orderId!: number;
  @FromHeader('X-Tenant') @IsInt() tenant!: number;
  @IsString() notify!: string;
}

@Api.Put('/notes/{id}', {
  deprecated: true,
  tags: ['notes', 'old'],
  examples: { short: { text: 'Hi' } },
  openapi: {
    'x-internal': true,
    servers: [{ url: 'https://notes.example.com' }],
    parameters: [{ $ref: '#/components/parameters/Language' }, { name: 'id', in: 'path', example: 5 }],
    responses: { 200: null, 410: { $ref: '#/components/responses/Gone' } },
    callbacks: {
      saved: {
        '{$request.query.to}': {
          post: {
            requestBody: { content: { 'application/json': { schema: [Receipt] } } },
            responses: { 200: { description: 'Seen.' } },
          },
        },
      },
    },
  },
})
@Public()
class SaveNote {
  @IsInt() id!: number;
  @IsString() text!: string;
}

const options = {
  servers: [{ url: 'https://api.example.com' }],
  externalDocs: { url: 'https://example.com' },
  security: [{ partner: [] }],
  tags: [{ name: 'billing', description: 'Money.' }],
  tagGroups: { Shop: ['billing', 'notes'] },
  'x-logo': { url: 'https://example.com/logo.png' },
  webhooks: { refunded: Refunded },
  components: {
    securitySchemes: { partner: { type: 'apiKey', in: 'header', name: 'X-Key' } },
    parameters: { Language: { name: 'lang', in: 'query', schema: { type: 'string', nullable: true } } },
    responses: { Gone: { description: 'Deleted.', content: { 'application/json': { schema: Receipt } } } },
  },
};

describe('an operation in the document', () => {
  const running = useApp('express', {
    imports: [JwtAuthModule.forRoot({ keys: [{ alg: 'HS256', secret: 'x'.repeat(32) }] })],
    providers: [handlerFor(RefundOrder), handlerFor(SaveNote)],
  });
  let document, refund, save;
  beforeAll(() => {
    document = createApiDocument(running.app, options);
    refund = document.paths['/orders/{orderId}/refunds'].post;
    save = document.paths['/notes/{id}'].put;
  });

  it('is valid in both versions', async () => {
    await expectValid(document, '3.1');
    const older: any = createApiDocument(running.app, { ...options, openapi: '3.0' });
    await expectValid(older, '3.0');
    expect(older['x-webhooks']).toEqual(document.webhooks);
    expect(running.logs.filter((line) => /Duplicate|document has no/.test(line))).toEqual([]);
  });

  it("takes Swagger's decorators, those for methods, and composed ones", () => {
    expect(refund).toMatchObject({
      operationId: 'refund',
      summary: 'Refund an order',
      externalDocs: { url: 'https://example.com/refunds' },
      tags: ['billing'],
      'x-owner': 'payments',
    });
    expect(jsonOf(refund.callbacks.settled['{$request.body#/notify}'].post.requestBody)).toEqual(ref('Refunded'));
  });

  it("needs a guard's own scheme on top of the token", () => {
    expect(refund.security).toEqual([{ partner: [], bearer: ['billing'] }]);
  });

  it('keeps the bound type of a parameter that a decorator describes, and lists it once', () => {
    expect(refund.parameters).toEqual([
      { name: 'orderId', in: 'path', required: true, description: 'From the receipt.', schema: { type: 'integer' } },
      {
        name: 'X-Tenant',
        in: 'header',
        required: true,
        description: 'Whose order it is.',
        schema: { type: 'integer' },
      },
      { name: 'X-Trace', in: 'header', required: false, schema: { type: 'string' } },
      { name: 'debug', in: 'query', required: false, schema: { type: 'boolean' } },
    ]);
  });

  it('keeps the schema of a body or a response that a decorator describes', () => {
    expect(refund.requestBody).toEqual({
      required: true,
      description: 'Where to report.',
      content: {
        'application/json': {
          schema: ref('RefundOrder'),
          examples: { usual: { value: { notify: 'https://example.com' } } },
        },
      },
    });
    expect(refund.responses[201]).toMatchObject({
      description: 'Refunded.',
      headers: { 'x-left': { schema: { type: 'integer' } } },
      content: { 'application/json': { schema: ref('Receipt'), example: { number: 7 } } },
    });
  });

  it('reads the validators of a class that a decorator names', () => {
    expect(jsonOf(refund.responses[402])).toEqual({ type: 'array', items: ref('Refunded') });
    expect(document.components.schemas.Refunded.properties).toEqual({ orderId: { type: 'string' } });
  });

  it('takes examples, deprecation and any member of OpenAPI as options', () => {
    expect(save).toMatchObject({ deprecated: true, tags: ['notes', 'old'], 'x-internal': true, security: [] });
    expect(save.servers).toEqual([{ url: 'https://notes.example.com' }]);
    expect(save.requestBody.content['application/json'].examples).toEqual({ short: { value: { text: 'Hi' } } });
    expect(jsonOf(save.callbacks.saved['{$request.query.to}'].post.requestBody).items).toEqual(ref('Receipt'));
    expect(save.responses[200]).toBeUndefined();
  });

  it('refers to reusable parameters and responses', () => {
    expect(save.parameters).toEqual([
      { name: 'id', in: 'path', required: true, example: 5, schema: { type: 'integer' } },
      { $ref: '#/components/parameters/Language' },
    ]);
    expect(save.responses[410]).toEqual({ $ref: '#/components/responses/Gone' });
    expect(jsonOf(document.components.responses.Gone)).toEqual(ref('Receipt'));
    expect(document.components.parameters.Language.schema).toEqual({ type: ['string', 'null'] });
  });

  it('stands under the servers, tags, default security and webhooks of the options', () => {
    const { tagGroups: _, components: __, webhooks: ___, ...same } = options;
    expect(document).toMatchObject({ ...same, 'x-tagGroups': [{ name: 'Shop', tags: ['billing', 'notes'] }] });
    expect(jsonOf(document.webhooks.refunded.post.requestBody)).toEqual(ref('Refunded'));
  });

  it("gets DocumentBuilder's global parameters and responses", () => {
    const configure = (builder) =>
      builder
        .addGlobalParameters({ name: 'region', in: 'query', schema: { type: 'string' } })
        .addGlobalResponse({ status: 502, description: 'Proxy down.' });
    const { post }: any = createApiDocument(running.app, { ...options, configure }).paths['/orders/{orderId}/refunds'];
    expect([post.parameters.at(-1).name, post.responses[502]]).toEqual(['region', { description: 'Proxy down.' }]);
  });

  it('is warned about where it names what the document lacks', () => {
    createApiDocument(running.app);
    expect(running.logs.join('\n')).toMatch(/has no #\/components\/responses\/Gone[^]*no security scheme "partner"/);
  });

  it('stops the boot if it names a class with no fields', async () => {
    class Blank {}
    @Api.Get('/blank', { openapi: { responses: { 200: { content: { 'text/plain': { schema: Blank } } } } } })
    class GetBlank {}
    await expect(startApp('express', { providers: [handlerFor(GetBlank)] })).rejects.toThrow(
      /GetBlank: its "openapi".*Blank declares no fields/,
    );
  });
});

describe("Swagger's own choices", () => {
  @Api.Post('/hooks/paid')
  @OnOperation(ApiWebhook('paid'))
  class Paid {
    @IsInt() amount!: number;
  }

  @Api.Get('/count')
  @ApiResponse({ status: 200, standardSchema: z.object({ count: z.number() }) })
  class Count {}

  const running = useApp('express', {
    providers: [handlerFor(Paid), handlerFor(Count)],
    setup: (app) => app.setGlobalPrefix('api'),
  });

  it('hold for commands: a webhook, a Standard Schema and a scan without the prefix', async () => {
    const document: any = createApiDocument(running.app, { scan: { ignoreGlobalPrefix: true } });
    await expectValid(document, '3.1');
    expect(Object.keys(document.paths)).toEqual(['/count']);
    expect(jsonOf(document.paths['/count'].get.responses[200]).properties).toEqual({ count: { type: 'number' } });
    expect(jsonOf(document.webhooks.paid.post.requestBody)).toEqual(ref('Paid'));
  });

  it('give the same plain document before and after one of ours', () => {
    const plain = () => JSON.stringify(SwaggerModule.createDocument(running.app, new DocumentBuilder().build()));
    const before = plain();
    createApiDocument(running.app, { area: 'other' });
    expect([plain(), before.includes('"amount"')]).toEqual([before, true]);
  });
});

describe('an operation that an extension describes', () => {
  @Api.Get('/pets')
  class ListPets {}

  const components = {
    parameters: { Limit: { name: 'limit', in: 'query', schema: { type: ['integer', 'null'] } } },
    responses: { Error: { description: 'Failed.', content: { 'text/plain': { schema: { type: 'string' } } } } },
    schemas: { Pets: { type: 'array', prefixItems: [{ const: 'cat' }] } },
  };
  const operation = {
    operationId: 'list pets',
    parameters: [{ $ref: '#/components/parameters/Limit' }],
    responses: {
      200: { description: 'Pets.', content: { 'application/json': { schema: ref('Pets') } } },
      500: { $ref: '#/components/responses/Error' },
    },
  };
  const root = { info: { title: 'Pet shop', version: '3' }, servers: [{ url: '/shop' }] };

  @Injectable()
  class Describer extends OperationExtension {
    extend = () => ({ openapi: { operation, components, root } });
  }
  const running = useApp('express', { providers: [handlerFor(ListPets), Describer] });

  it('is published as it is, with the problems added', async () => {
    const document: any = createApiDocument(running.app, { version: '4' });
    await expectValid(document, '3.1');
    const { responses, ...rest } = document.paths['/pets'].get;
    expect(rest).toEqual({ operationId: 'list pets', parameters: operation.parameters });
    expect(responses[200]).toEqual(operation.responses[200]);
    expect(Object.keys(responses[500].content)).toEqual(['application/problem+json', 'text/plain']);
    expect(document).toMatchObject({ components, servers: root.servers, info: { title: 'Pet shop', version: '4' } });
  });

  it('is complete in a plain Swagger document', async () => {
    const plain: any = SwaggerModule.createDocument(running.app, new DocumentBuilder().build());
    await expectValid(plain, '3.0');
    expect(plain.paths['/pets'].get.parameters).toEqual([
      { name: 'limit', in: 'query', schema: { type: 'integer', nullable: true } },
    ]);
  });
});
