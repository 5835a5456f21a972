import type { OutgoingHttpHeaders } from 'node:http';
import type { OpenAPIObject } from '@nestjs/swagger';
import { type DocumentedOperation, DocumentedOperations } from './documented-operations.js';
import { isJson, itemsOf, mediaTypeOf } from './reply-body.js';
import { ReplySchemas } from './reply-schemas.js';

/** A reply as it was seen on the wire. */
export interface SeenReply {
  /** The request's. */
  readonly method: string;
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;
  /** Unpacked. Absent where it was too long to keep. */
  readonly body?: Buffer;
}

interface DocumentedResponse {
  readonly description?: string;
  readonly headers?: Readonly<Record<string, unknown>>;
  readonly content?: Readonly<Record<string, MediaTypeObject>>;
}

type MediaTypeObject = { readonly schema?: unknown };

/** A reply that the document does not describe. */
export class ReplyMismatchError extends Error {
  override readonly name = 'ReplyMismatchError';

  constructor(
    /** As in `GET /users/{id}`. */
    readonly operation: string,
    readonly status: number,
    /** Each way in which the reply departs from the document. */
    readonly faults: readonly string[],
  ) {
    super([`The ${status} reply of ${operation} does not match the document:`, ...faults].join('\n  '));
  }
}

/** Holds replies to an OpenAPI document. */
export class ReplyCheck {
  readonly operations: DocumentedOperations;
  private readonly schemas: ReplySchemas;

  constructor(document: OpenAPIObject) {
    if (!/^3\.[1-9]/.test(document?.openapi)) {
      throw new TypeError(
        'The option "document" must be OpenAPI 3.1. Give what setupApiDocs returns, or leave it out.',
      );
    }
    this.operations = new DocumentedOperations(document);
    this.schemas = new ReplySchemas(document);
  }

  mismatchOf(operation: DocumentedOperation, reply: SeenReply): ReplyMismatchError | undefined {
    const faults = this.faultsOf(operation, reply);
    if (faults.length === 0) return undefined;
    return new ReplyMismatchError(`${operation.method} ${operation.path}`, reply.status, faults);
  }

  private faultsOf({ responses }: DocumentedOperation, reply: SeenReply): string[] {
    const { method, status, headers } = reply;
    const listed = responses[status] ?? responses[`${Math.floor(status / 100)}XX`] ?? responses.default;
    const response = this.schemas.resolve<DocumentedResponse>(listed);
    if (!response) {
      const option = status >= 400 ? 'throws' : 'statuses';
      const known = Object.keys(responses).join(', ');
      return [`the status ${status} is not among ${known}. If it is meant, list it under "${option}".`];
    }
    const missing = Object.entries(response.headers ?? {})
      .filter(([name]) => headers[name.toLowerCase()] === undefined)
      .filter(([, header]) => this.schemas.resolve<{ required?: boolean }>(header)?.required)
      .map(([name]) => `the header ${name} is missing`);
    const mayHaveBody = method !== 'HEAD' && status !== 204 && status !== 304;
    return [...missing, ...(mayHaveBody ? this.contentFaultsOf(response, reply) : [])];
  }

  private contentFaultsOf({ content = {}, description }: DocumentedResponse, reply: SeenReply): string[] {
    const { status, headers, body } = reply;
    const type = mediaTypeOf(headers);
    const known = Object.keys(content);
    if (known.length === 0) {
      // Swagger gives a controller that states nothing an empty response, and Express gives a redirect a text.
      const saysNothing = !description || (status >= 300 && status < 400);
      return saysNothing || body?.length === 0 ? [] : ['it has a body, and none is documented'];
    }
    const key = [type, type.replace(/\/.*/, '/*'), '*/*']
      .map((range) => known.find((it) => mediaTypeOf({ 'content-type': it }) === range))
      .find(Boolean);
    if (key) return body ? this.bodyFaultsOf(content[key], type, body.toString()) : [];
    // The empty schema of an operation without `returns` promises nothing, not even a result.
    const promises = Object.values(content).some(({ schema }) => Object.keys(schema ?? {}).length > 0);
    if (body?.length === 0 && !type) return promises ? ['it has no body, and one is documented'] : [];
    return [`the media type "${type}" is not among ${known.join(', ')}. If it is meant, list it under "produces".`];
  }

  private bodyFaultsOf({ schema = {} }: MediaTypeObject, type: string, text: string): string[] {
    const whole = this.schemas.resolve<{ type?: string; format?: string; items?: unknown }>(schema);
    // A file may hold anything, even if it is JSON.
    if (whole?.format === 'binary') return [];
    if (isJson(type)) return this.jsonFaultsOf(schema, text, 'body');
    // Documents give a stream the schema of one item, of the list of them, or of its text.
    if (whole?.type === 'string') return [];
    const item = (whole?.type === 'array' && whole.items) || schema;
    if (Object.keys(item as object).length === 0) return [];
    return (itemsOf(type, text) ?? []).flatMap((json, index) => this.jsonFaultsOf(item, json, `body/${index}`));
  }

  private jsonFaultsOf(schema: unknown, text: string, label: string): string[] {
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      return [`${label} is not JSON`];
    }
    return this.schemas.faultsOf(schema, value, label);
  }
}
