import { randomBytes } from 'node:crypto';
import { queryPostgres } from '../auth/stores.js';
import { file, form, MULTIPART, text } from '../input/multipart.js';
import { ADAPTERS } from '../support/app.js';
import { available, describeWith } from '../support/needs.js';
import { useProjects } from './app.js';

function itKeepsAttachments(tracker) {
  let ada, bo, task;
  const attach = (user, ...parts) =>
    user.send(`POST ${task}/attachments`, { body: form(...parts), headers: MULTIPART });

  beforeAll(async () => void ([ada, bo] = [await tracker.signUp(), await tracker.signUp()]));
  beforeEach(async () => {
    const { json: project } = await ada.send('POST /projects', { body: { name: randomBytes(4).toString('hex') } });
    task = `/tasks/${(await ada.send(`POST /projects/${project.id}/tasks`, { body: { title: 'Plan' } })).json.id}`;
  });

  it.each([0, 200_000])('gives back the same %d bytes, under the same name', async (size) => {
    const content = randomBytes(size);
    const { json } = await attach(ada, file('file', 'Plän.html', content, 'text/html'), text('caption', 'Draft'));
    expect(json).toMatchObject({ name: 'Plän.html', type: 'text/html', size, caption: 'Draft' });
    expect((await ada.send(`GET ${task}/attachments`)).json).toEqual([json]);

    const headers = { authorization: `Bearer ${ada.tokens.access_token}` };
    const download = await fetch(`${tracker.url}/attachments/${json.id}`, { headers });
    expect(Buffer.from(await download.arrayBuffer()).equals(content)).toBe(true);
    expect(download.headers.get('content-type')).toBe('application/octet-stream');
    expect(download.headers.get('content-disposition')).toMatch(/^attachment; .*UTF-8''Pl%C3%A4n.html$/);
  });

  it('refuses a file past 5 MiB', async () => {
    expect((await attach(ada, file('file', 'a', Buffer.alloc(5 * 1024 * 1024 + 1)))).status).toBe(413);
    expect((await ada.send(`GET ${task}/attachments`)).json).toEqual([]);
  });

  it('keeps them from everyone else', async () => {
    const path = `/attachments/${(await attach(ada, file('file', 'a', 'mine'))).json.id}`;
    const replies = [await attach(bo, file('file', 'b', 'x'))];
    for (const line of [`GET ${task}/attachments`, `GET ${path}`, `DELETE ${path}`]) replies.push(await bo.send(line));
    expect(replies.map(({ status }) => status)).toEqual([404, 404, 404, 404]);
    expect((await attach(tracker, file('file', 'b', 'x'))).status).toBe(401);
    expect((await ada.send(`GET ${path}`)).text).toBe('mine');
  });

  it('deletes one, and the rest with their task', async () => {
    const [first, second] = [await attach(ada, file('file', 'a', '1')), await attach(ada, file('file', 'b', '2'))];
    expect((await ada.send(`DELETE /attachments/${first.json.id}`)).status).toBe(204);
    expect((await ada.send(`GET ${task}/attachments`)).json).toEqual([second.json]);
    expect((await ada.send(`DELETE ${task}`)).status).toBe(204);
    expect((await ada.send(`GET /attachments/${second.json.id}`)).status).toBe(404);
  });
}

describe.each(ADAPTERS)('attachments, on %s and SQLite', (adapter) => itKeepsAttachments(useProjects(adapter)));

describeWith('TEST_DATABASE_URL', 'attachments, on PostgreSQL', () => {
  const schema = `attachments_${randomBytes(6).toString('hex')}`;
  const databaseUrl = `${available.TEST_DATABASE_URL}?options=-c%20search_path%3D${schema}`;
  beforeAll(() => queryPostgres(`create schema ${schema}`));
  itKeepsAttachments(useProjects('fastify', { databaseUrl }));
  afterAll(() => queryPostgres(`drop schema ${schema} cascade`));
});
