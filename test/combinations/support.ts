import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { ProblemFormat } from 'nest-command-api';

/** Gives a way to connect the SDK's client, and closes each one after its test. */
export function useAgents() {
  const open: Client[] = [];
  afterEach(() => Promise.all(open.splice(0).map((client) => client.close())));
  return async ({ url }, headers = {}) => {
    const client = new Client({ name: 'test', version: '1' });
    await client.connect(new StreamableHTTPClientTransport(new URL('/mcp', url), { requestInit: { headers } }));
    open.push(client);
    const tools: any = Object.fromEntries((await client.listTools()).tools.map((tool) => [tool.name, tool]));
    return { tools, call: (name, given = {}): Promise<any> => client.callTool({ name, arguments: given }) };
  };
}

/** A format whose body is no object. */
export class ListFormat extends ProblemFormat {
  mediaType = 'application/vnd.errors+json';
  schema = { title: 'Errors', type: 'array' };

  format({ status, title }) {
    return [{ code: status, title }];
  }
}
