import { STATUS_CODES } from 'node:http';
import { VersioningType, type VersioningOptions } from '@nestjs/common';
import type { CallToolResult, Tool } from '@modelcontextprotocol/sdk/types.js';
import type { HttpRequest, Operation, ServedOperation } from '../../core/src/index.js';
import { isJson, jsonTypeOf } from '../../support/src/json-results.js';
import type { InnerReply } from './inner-client.js';
import { argumentsOf, type Schema, type ToolArgument } from './tool-arguments.js';
import { requestFor, type ToolRequest } from './tool-request.js';
import type { ToolOptions } from './tool.decorator.js';

export type Send = (method: string, request: ToolRequest, fixed: Record<string, string>) => Promise<InnerReply>;

/** One operation as a tool: its description, and the way from a call to its route and back. */
export class OperationTool {
  readonly description: Tool;
  private readonly arguments: readonly ToolArgument[];
  private readonly headers: Record<string, string>;
  /** Structured content is always an object, so any other result, and one that may be absent, goes under `result`. */
  private readonly isWrapped: boolean;

  constructor(
    private readonly served: ServedOperation,
    options: ToolOptions,
    versioning: VersioningOptions | undefined,
  ) {
    const { operation } = served;
    const { inputs, result, definitionsFor } = served.jsonSchemas();
    const complete = (schema: Schema): Tool['inputSchema'] => {
      const $defs = definitionsFor(schema);
      return { ...schema, type: 'object', ...(Object.keys($defs).length > 0 && { $defs }) };
    };
    this.arguments = argumentsOf(served, inputs, options);
    this.headers = headersOf(operation, versioning);
    this.isWrapped = operation.returns?.kind !== 'object' || (operation.options.statuses ?? []).some(hasNoBody);

    const properties = Object.fromEntries(this.arguments.map(({ name, schema }) => [name, schema]));
    const required = this.arguments.filter((it) => it.required).map(({ name }) => name);
    const resolved = (schema: Schema): Schema =>
      schema.$ref ? definitionsFor(schema)[String(schema.$ref).split('/').pop()!] : schema;
    const output = result && options.outputSchema !== false ? result : undefined;
    this.description = {
      name: operation.operationId,
      title: operation.options.summary,
      description: options.description ?? descriptionOf(operation),
      inputSchema: complete({ properties, required }),
      outputSchema: output && complete(this.isWrapped ? { properties: { result: output } } : resolved(output)),
      annotations: hintsOf(operation, options),
    };
  }

  async call(given: Record<string, unknown>, send: Send, outer: HttpRequest): Promise<CallToolResult> {
    try {
      const request = requestFor(this.served, this.arguments, given);
      return this.resultOf(await send(this.served.operation.method, request, this.headers));
    } catch (error) {
      return failure(String(this.served.problemOf(error, outer).body));
    }
  }

  private resultOf({ status, headers, text }: InnerReply): CallToolResult {
    const statusLine = [status, STATUS_CODES[status], headers.location].filter(Boolean).join(' ');
    // An agent sees no headers, and needs these to try again or to send If-Match.
    const notes = ['retry-after', 'etag'].flatMap((name) => (headers[name] ? [`${name}: ${headers[name]}`] : []));
    if (status >= 400) return failure(text || statusLine, ...notes);
    const content = asContent([text || statusLine, ...notes]);
    if (!this.description.outputSchema) return { content };
    const body = text && isJson(headers['content-type'] ?? '') ? JSON.parse(text) : undefined;
    const { resultKey } = this.served.operation.options;
    const result = resultKey === undefined ? body : body?.[resultKey];
    return { content, structuredContent: this.isWrapped ? { result } : (result ?? {}) };
  }
}

const hasNoBody = (status: number): boolean => status === 204 || status === 205 || status >= 300;

const asContent = (texts: string[]): CallToolResult['content'] => texts.map((text) => ({ type: 'text', text }));

const failure = (...texts: string[]): CallToolResult => ({ isError: true, content: asContent(texts) });

function descriptionOf({ options, shape, method, path }: Operation): string {
  const parts = [options.summary, options.description ?? shape.description].filter(Boolean);
  return parts.length > 0 ? parts.join('\n\n') : `${method} ${path}`;
}

function hintsOf({ method }: Operation, options: ToolOptions): Tool['annotations'] {
  const { readOnly = ['GET', 'HEAD', 'OPTIONS'].includes(method), destructive = !readOnly && method !== 'POST' } =
    options;
  return {
    readOnlyHint: readOnly,
    destructiveHint: destructive,
    idempotentHint: readOnly || method === 'PUT' || method === 'DELETE',
  };
}

/** What chooses the operation's version and media types. A version in the URI is in its path already. */
function headersOf(
  { options, message, consumes }: Operation,
  versioning: VersioningOptions | undefined,
): Record<string, string> {
  const [version] = [
    options.version ?? Reflect.getMetadata('__version__', message) ?? versioning?.defaultVersion,
  ].flat();
  const accept = jsonTypeOf({ message, options })!;
  const headers = { accept, 'content-type': consumes.find(isJson) ?? 'application/json' };
  if (typeof version !== 'string') return headers;
  if (versioning?.type === VersioningType.HEADER) return { ...headers, [versioning.header.toLowerCase()]: version };
  if (versioning?.type === VersioningType.MEDIA_TYPE)
    return { ...headers, accept: `${accept};${versioning.key}${version}` };
  return headers;
}
