import type { IncomingMessage } from 'node:http';
import type { OnModuleInit } from '@nestjs/common';
import type { ApplicationConfig, HttpAdapterHost } from '@nestjs/core';
import type { HttpRequest, ServedOperations } from '../../core/src/index.js';
import { loadPeer } from '../../support/src/index.js';
import { InnerClient } from './inner-client.js';
import type { McpOptions } from './mcp.module.js';
import { OperationTool, type Send } from './operation-tool.js';
import { toolOptionsOf } from './tool.decorator.js';

const loadSdk = () =>
  loadPeer('@modelcontextprotocol/sdk', async () => {
    const { Server } = await import('@modelcontextprotocol/sdk/server/index.js');
    const { WebStandardStreamableHTTPServerTransport } =
      await import('@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js');
    const { AjvJsonSchemaValidator } = await import('@modelcontextprotocol/sdk/validation/ajv');
    const types = await import('@modelcontextprotocol/sdk/types.js');
    // Each server would otherwise build a validator of its own.
    return {
      Server,
      Transport: WebStandardStreamableHTTPServerTransport,
      types,
      validator: new AjvJsonSchemaValidator(),
    };
  });

type Sdk = Awaited<ReturnType<typeof loadSdk>>;

/** Speaks Streamable HTTP without sessions: each request has a server of its own, so any instance can answer it. */
export class McpEndpoint implements OnModuleInit {
  private readonly tools = new Map<string, OperationTool>();
  private client?: InnerClient;

  constructor(
    private readonly sdk: Sdk,
    private readonly options: McpOptions,
    private readonly served: ServedOperations,
    private readonly host: HttpAdapterHost,
    private readonly config: ApplicationConfig,
  ) {}

  static async create(
    options: McpOptions,
    served: ServedOperations,
    host: HttpAdapterHost,
    config: ApplicationConfig,
  ): Promise<McpEndpoint> {
    return new McpEndpoint(await loadSdk(), options, served, host, config);
  }

  onModuleInit(): void {
    for (const served of this.served.all) {
      const options = toolOptionsOf(served.operation.message);
      if (options)
        this.tools.set(served.operation.operationId, new OperationTool(served, options, this.config.getVersioning()));
    }
  }

  async serve(request: HttpRequest, response: unknown): Promise<void> {
    const adapter = this.host.httpAdapter;
    const cookies: string[] = [];
    const answer = this.refusalOf(request) ?? (await this.answer(request, cookies));
    answer.headers.forEach((value, name) => adapter.setHeader(response, name, value));
    // A route may have renewed the session's cookies, and the old ones are then spent.
    for (const cookie of cookies) adapter.appendHeader(response, 'set-cookie', cookie);
    adapter.reply(response, await answer.text(), answer.status);
  }

  private refusalOf({ method, headers: { origin } }: HttpRequest): Response | undefined {
    const refusal = (status: number, message: string, headers = {}): Response =>
      Response.json({ jsonrpc: '2.0', error: { code: -32000, message }, id: null }, { status, headers });
    // The protocol demands this against DNS rebinding, so the Host header proves nothing.
    if (origin !== undefined && !this.options.trustedOrigins?.includes(origin)) {
      return refusal(403, 'This origin is not among the trustedOrigins of the MCP endpoint.');
    }
    return method === 'POST'
      ? undefined
      : refusal(405, 'This endpoint has no sessions and no event stream. Use POST.', { allow: 'POST' });
  }

  private async answer(request: HttpRequest, cookies: string[]): Promise<Response> {
    const raw = (request as { raw?: IncomingMessage }).raw ?? (request as unknown as IncomingMessage);
    const client = (this.client ??= new InnerClient(this.host.httpAdapter.getHttpServer()));
    const server = this.serverFor(request, async (method, call, fixed) => {
      const reply = await client.send(method, call, fixed, raw);
      cookies.push(...(reply.headers['set-cookie'] ?? []));
      return reply;
    });
    const transport = new this.sdk.Transport({ enableJsonResponse: true });
    await server.connect(transport);
    try {
      return await transport.handleRequest(toWebRequest(raw), { parsedBody: request.body });
    } finally {
      await server.close();
    }
  }

  private serverFor(request: HttpRequest, send: Send): InstanceType<Sdk['Server']> {
    const { Server, types, validator } = this.sdk;
    const { name = 'command-api', version = '1.0.0', instructions } = this.options;
    const server = new Server(
      { name, version },
      { capabilities: { tools: {} }, instructions, jsonSchemaValidator: validator },
    );
    server.setRequestHandler(types.ListToolsRequestSchema, () => ({
      tools: [...this.tools.values()].map(({ description }) => description),
    }));
    server.setRequestHandler(types.CallToolRequestSchema, ({ params }) => {
      const tool = this.tools.get(params.name);
      if (!tool) throw new types.McpError(types.ErrorCode.InvalidParams, `There is no tool "${params.name}".`);
      return tool.call(params.arguments ?? {}, send, request);
    });
    return server;
  }
}

/** The transport reads the body only in an app that has no JSON parser. */
function toWebRequest(raw: IncomingMessage): Request {
  const headers = Object.entries(raw.headers).filter(([name]) => /^(accept|content-type|mcp-.*)$/.test(name)) as [
    string,
    string,
  ][];
  return new Request('http://localhost/', {
    method: 'POST',
    headers,
    body: raw.readable ? raw : undefined,
    duplex: 'half',
  } as RequestInit);
}
