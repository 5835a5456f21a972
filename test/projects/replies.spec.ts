import { randomBytes } from 'node:crypto';
import { VersionMismatchError } from 'nest-command-api';
import { createTestClient, expectProblem, expectViolation } from 'nest-command-api/testing';
import { Database } from '../../apps/projects/src/database/database.js';
import { CreateProject } from '../../apps/projects/src/projects/create-project.command.js';
import { CreateTask } from '../../apps/projects/src/tasks/create-task.command.js';
import { DeleteTask } from '../../apps/projects/src/tasks/delete-task.command.js';
import { ExportTasks } from '../../apps/projects/src/tasks/export-tasks.query.js';
import { GetTask } from '../../apps/projects/src/tasks/get-task.query.js';
import { ListTasks } from '../../apps/projects/src/tasks/list-tasks.query.js';
import { UpdateTask } from '../../apps/projects/src/tasks/update-task.command.js';
import { queryPostgres } from '../auth/stores.js';
import { open, until } from '../output/support.js';
import { ADAPTERS } from '../support/app.js';
import { available, describeWith } from '../support/needs.js';
import { useProjects } from './app.js';

function itServesTasks(tracker) {
  let api, authorization;
  beforeAll(async () => {
    authorization = `Bearer ${(await tracker.signUp()).tokens.access_token}`;
    api = (await createTestClient(tracker.app)).withHeaders({ authorization });
  });

  async function projectWith(name, ...titles) {
    const { id: projectId } = await api.execute(CreateProject, { name });
    const tasks = [];
    for (const title of titles) tasks.push(await api.execute(CreateTask, { projectId, title }));
    return { projectId, tasks };
  }

  it('lists tasks by the page, and counts only those that match', async () => {
    const { projectId, tasks } = await projectWith('Paged', 'a', 'b', 'c', 'd');
    await api.execute(UpdateTask, { taskId: tasks[0].id, status: 'done' });
    const first = await api.send(ListTasks, { projectId, status: 'todo', itemsPerPage: 2 });
    expect(first.result).toEqual({ items: tasks.slice(1, 3), page: 1, itemsPerPage: 2, totalItems: 3, totalPages: 2 });
    const [, next] = /<([^>]+)>; rel="next"/.exec(first.headers.link);
    expect((await api.request(`GET ${next}`)).body.items).toEqual([tasks[3]]);
    expectViolation(await api.send(ListTasks, { projectId, itemsPerPage: 101 }), 'itemsPerPage', 'max');
  });

  it('exports CSV under the name of the project, with no formula in it', async () => {
    const { projectId, tasks } = await projectWith('Café', '=1+1', 'Say "hi", twice');
    const { headers, body } = await api.send(ExportTasks, { projectId });
    expect(headers['content-disposition']).toBe(`attachment; filename="Caf_.csv"; filename*=UTF-8''Caf%C3%A9.csv`);
    expect(body.split('\r\n')).toEqual([
      '\uFEFFid,projectId,title,notes,status,version',
      `${tasks[0].id},${projectId},'=1+1,,todo,1`,
      `${tasks[1].id},${projectId},"Say ""hi"", twice",,todo,1`,
      '',
    ]);
    expectProblem(await api.send(ExportTasks, { projectId }, { headers: { accept: 'application/pdf' } }), 406);
  });

  it('exports each task once, however many batches they fill', async () => {
    const { projectId } = await projectWith('Long');
    const titles = Array.from({ length: 1001 }, (_, index) => `Task ${index}`);
    const rows = titles.map((title) => ({ projectId, title, notes: '', status: 'todo' }));
    await tracker.app.get(Database).insertInto('tasks').values(rows).execute();
    const lines = await api.execute(ExportTasks, { projectId }, { headers: { accept: 'application/x-ndjson' } });
    expect(lines.map(({ title }) => title)).toEqual(titles);
  });

  it('answers 304 until a task changes', async () => {
    const [{ id: taskId }] = (await projectWith('Cached', 'a')).tasks;
    const headers = { 'if-none-match': (await api.send(GetTask, { taskId })).headers.etag };
    expect((await api.send(GetTask, { taskId }, { headers })).status).toBe(304);
    await api.execute(UpdateTask, { taskId, title: 'b' });
    expect((await api.execute(GetTask, { taskId }, { headers })).title).toBe('b');
  });

  it('lets only one of those who saw a version change it', async () => {
    const [{ id: taskId }] = (await projectWith('Contested', 'a')).tasks;
    const edits = ['b', 'c', 'd'].map((title) => api.send(UpdateTask, { taskId, title, expectedVersion: 1 }));
    const [won, ...lost] = (await Promise.all(edits)).toSorted((a, b) => a.status - b.status);
    for (const reply of lost) expectProblem(reply, VersionMismatchError);
    expectProblem(await api.send(DeleteTask, { taskId, expectedVersion: 1 }), 412);
    expect(await api.execute(GetTask, { taskId })).toEqual(won.result);
    expect((await api.send(DeleteTask, { taskId }, { headers: { 'if-match': won.headers.etag } })).status).toBe(204);
  });

  it("sends a project's own changes as they happen", async () => {
    const { projectId } = await projectWith('Watched');
    // The kit waits for a reply's end, and this one stays open.
    const stream = await open(`${tracker.url}/projects/${projectId}/tasks/events`, { authorization });
    let text = '';
    stream.setEncoding('utf8').on('data', (chunk) => (text += chunk));
    await projectWith('Unwatched', 'elsewhere');
    const created = await api.execute(CreateTask, { projectId, title: 'a' });
    const updated = await api.execute(UpdateTask, { taskId: created.id, status: 'done' });
    await api.execute(DeleteTask, { taskId: created.id });
    await until(() => /deleted\n.*\n\n/.test(text));
    stream.destroy();
    const events = [...text.matchAll(/event: (.*)\ndata: (.*)/g)].map(([, type, data]) => [type, JSON.parse(data)]);
    expect(events).toEqual([
      ['created', created],
      ['updated', updated],
      ['deleted', updated],
    ]);
  });
}

describe.each(ADAPTERS)("the tracker's replies, on %s and SQLite", (adapter) => itServesTasks(useProjects(adapter)));

describeWith('TEST_DATABASE_URL', "the tracker's replies, on PostgreSQL", () => {
  const schema = `replies_${randomBytes(6).toString('hex')}`;
  const databaseUrl = `${available.TEST_DATABASE_URL}?options=-c%20search_path%3D${schema}`;
  beforeAll(() => queryPostgres(`create schema ${schema}`));
  itServesTasks(useProjects('fastify', { databaseUrl }));
  afterAll(() => queryPostgres(`drop schema ${schema} cascade`));
});
