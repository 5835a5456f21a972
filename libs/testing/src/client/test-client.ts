import type { Server } from 'node:http';
import type { INestApplication } from '@nestjs/common';
import type { OpenAPIObject } from '@nestjs/swagger';
import { createApiDocument, type Operation, type ServedOperation, ServedOperations } from '../../../core/src/index.js';
import { ReplyCheck, ReplyMismatchError } from '../check/reply-check.js';
import { assertSendable, requestFor } from './command-request.js';
import { type CredentialOptions, credentialsOf, type TestUser } from './credentials.js';
import { exchange, mergeHeaders, type RequestHeaders, type WireRequest } from './exchange.js';
import { TestReply } from './test-reply.js';
import type { FieldsOf, ResultOf } from './typing.js';

/** What `createTestClient` takes. */
export interface TestClientOptions extends CredentialOptions {
  /** An OpenAPI 3.1 document, such as `setupApiDocs` returns. Default: that of all the app's routes. */
  document?: OpenAPIObject;
}

/** What one request takes beside its content. */
export interface SendOptions {
  /** A header that is `undefined` is taken away. */
  headers?: RequestHeaders;
  /** With `false`, the reply is not held to the document, as for a route that is not in it. */
  check?: boolean;
  /** Hangs up after this many server-sent events or lines of NDJSON, for a stream that does not end. */
  take?: number;
  /** Chooses among the routes of a class that has several. Default: the first. */
  operationId?: string;
}

type MessageClass<Message> = abstract new (...args: never[]) => Message;

interface Target {
  readonly app: INestApplication;
  readonly origin: string;
  readonly check: ReplyCheck;
  readonly options: TestClientOptions;
}

/** Starts the app on a free loopback port, unless it listens already, and gives a client for it. */
export async function createTestClient(app: INestApplication, options: TestClientOptions = {}): Promise<TestClient> {
  if (!(app.getHttpServer() as Server).listening) await app.listen(0, '127.0.0.1');
  const check = new ReplyCheck(options.document ?? createApiDocument(app, { includeUndocumented: true }));
  return new TestClient({ app, origin: await app.getUrl(), check, options });
}

/** Sends real HTTP requests to an app. A reply that its document does not describe fails the test. */
export class TestClient {
  /** @internal */
  constructor(
    private readonly target: Target,
    private readonly user?: TestUser,
    private readonly headers?: RequestHeaders,
  ) {}

  /** A client whose requests come from this user. */
  as(user: TestUser): TestClient {
    return new TestClient(this.target, user, this.headers);
  }

  /** A client that adds these headers to each request. */
  withHeaders(headers: RequestHeaders): TestClient {
    return new TestClient(this.target, this.user, mergeHeaders(this.headers, headers));
  }

  /** Sends a command or a query, and gives its result. An error reply fails the test. */
  async execute<Message extends object>(
    type: MessageClass<Message>,
    fields?: NoInfer<FieldsOf<Message>>,
    options?: SendOptions,
  ): Promise<ResultOf<Message>> {
    return (await this.send(type, fields, options)).result;
  }

  /** Sends a command or a query, and gives the reply, whatever its status. */
  async send<Message extends object>(
    type: MessageClass<Message>,
    fields: NoInfer<FieldsOf<Message>> = {},
    options: SendOptions = {},
  ): Promise<TestReply<ResultOf<Message>>> {
    const route = routeOf(this.target.app.get(ServedOperations), type, options.operationId);
    // An instance has its other properties whether the test wants them or not.
    if (!(fields instanceof type)) assertSendable(route.operation, fields);
    return this.perform(await requestFor(route, fields), options, route.operation);
  }

  /** Sends a request as it is written, as in `'POST /api/projects?draft=1'`. An object `body` goes as JSON. */
  async request(
    line: string,
    { body, ...options }: Omit<SendOptions, 'operationId'> & { body?: unknown } = {},
  ): Promise<TestReply> {
    const [, method, url] = /^([A-Z]+) (\/\S*)$/.exec(line) ?? [];
    if (!method) throw new TypeError(`"${line}" is no request. Write a method and a path, as in "GET /projects".`);
    if (body === undefined) return this.perform({ method, url, headers: {} }, options);
    const bytes = Buffer.isBuffer(body) ? body : Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
    return this.perform({ method, url, headers: { 'content-type': 'application/json' }, body: bytes }, options);
  }

  private async perform<Result>(
    request: WireRequest,
    options: SendOptions,
    operation?: Operation,
  ): Promise<TestReply<Result>> {
    if (options.take !== undefined && !(Number.isInteger(options.take) && options.take > 0)) {
      throw new RangeError('The option "take" must be a whole number from 1.');
    }
    const { app, origin, check } = this.target;
    const { method, url } = request;
    const line = `${method} ${url}`;
    const credentials = this.user && (await credentialsOf(this.user, app, this.target.options));
    const headers = mergeHeaders(request.headers, credentials, this.headers, options.headers);
    const reply = await exchange(origin, { ...request, headers }, options.take);

    if (options.check !== false) {
      const documented = check.operations.withId(operation?.operationId) ?? check.operations.at(method, url);
      const mismatch = documented && check.mismatchOf(documented, { method, ...reply });
      if (mismatch) throw mismatch;
      if (!documented && (operation || (reply.status !== 404 && reply.status !== 405))) {
        throw new ReplyMismatchError(line, reply.status, [
          'it has no such operation. If that is meant, pass { check: false }.',
        ]);
      }
    }
    return new TestReply(line, reply, operation);
  }
}

function routeOf({ all }: ServedOperations, type: MessageClass<object>, operationId?: string): ServedOperation {
  if (typeof type !== 'function') throw new TypeError("Give the command's class first, and then its fields.");
  const own = all.filter(({ operation }) => operation.message === type);
  const chosen = own.find((it) => operationId === undefined || it.operation.operationId === operationId);
  if (chosen) return chosen;
  throw new TypeError(
    own.length > 0
      ? `${type.name} has no operation "${operationId}". It has ${own.map((it) => it.operation.operationId).join(', ')}.`
      : `The app does not serve ${type.name}. Give it an Api decorator, and list its handler in a module.`,
  );
}
