import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { context, propagation, trace } from '@opentelemetry/api';
import { printSpans } from '../../apps/projects/src/tracing.js';
import { outcomeOf, useRedisPrefixes } from '../scale/support.js';
import { ADAPTERS } from '../support/app.js';
import { available, describeWith } from '../support/needs.js';
import { useProjects } from './app.js';

describe.each(ADAPTERS)('the example on %s', (adapter) => {
  const tracker = useProjects(adapter);
  let ada;
  beforeAll(async () => void (ada = await tracker.signUp()));

  it('creates a project once for one key', async () => {
    const create = () => ada.send('POST /projects', { body: { name: 'Once' }, headers: { 'idempotency-key': 'k' } });
    const [first, second] = [await create(), await create()];
    expect([second.status, second.json, second.headers['idempotent-replayed']]).toEqual([201, first.json, 'true']);
  });

  it('lets an agent work for an account', async () => {
    const requestInit = { headers: { authorization: `Bearer ${ada.tokens.access_token}` } };
    const client = new Client({ name: 'test', version: '1' });
    await client.connect(new StreamableHTTPClientTransport(new URL('/mcp', tracker.url), { requestInit }));
    await client.listTools();
    const call = async (name, given) => (await client.callTool({ name, arguments: given })).structuredContent as any;
    const { id: projectId } = await call('createProject', { name: 'Garden' });
    await call('createTask', { projectId, title: 'Dig' });
    const tasks = await call('listTasks', { projectId });
    await client.close();
    expect(tasks.items).toMatchObject([{ projectId, title: 'Dig' }]);
  });

  it('prints spans on request', async () => {
    const print = jest.spyOn(console, 'dir').mockImplementation(() => undefined);
    printSpans();
    const { json } = await ada.send('GET /projects/999');
    for (const api of [trace, context, propagation]) api.disable();
    expect(print.mock.calls[0][0]).toMatchObject({ name: 'getProject', traceId: json.traceId });
    print.mockRestore();
  });

  it('leaves reports out without Redis', async () => expect((await ada.send('POST /reports')).status).toBe(404));

  it('limits registrations', async () => {
    const replies = await Promise.all(Array.from({ length: 60 }, () => tracker.send('POST /accounts')));
    expect(replies.filter(({ status }) => status === 429)).toHaveLength(1);
  });

  describeWith('TEST_REDIS_URL', 'with Redis', () => {
    const queued = useProjects(adapter, { redisUrl: available.TEST_REDIS_URL, redisPrefix: useRedisPrefixes()() });

    it('builds a report in the background', async () => {
      const { send } = await queued.signUp();
      const { id } = (await send('POST /projects', { body: { name: 'Garden' } })).json;
      for (const status of ['todo', 'done'])
        await send(`POST /projects/${id}/tasks`, { body: { title: 'Dig', status } });
      const { result } = await outcomeOf(send, await send('POST /reports'));
      expect(result).toEqual([{ project: 'Garden', tasks: 2, done: 1 }]);
    });
  });
});
