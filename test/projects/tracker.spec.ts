import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { queryPostgres } from '../auth/stores.js';
import { ADAPTERS, pathsOf } from '../support/app.js';
import { available, describeWith } from '../support/needs.js';
import { PASSWORD, startProjects, useProjects } from './app.js';

function itTracksProjects(tracker) {
  let ada, bo;
  beforeAll(async () => void ([ada, bo] = [await tracker.signUp('ada'), await tracker.signUp()]));
  const create = async (path, body) => (await ada.send(`POST ${path}`, { body })).json;

  it('registers a name once, in any letter case, and never shows the hash', async () => {
    expect((await ada.send('GET /accounts/me')).json).toEqual({ id: ada.id, username: 'ada' });
    const again = await tracker.send('POST /accounts', { body: { username: 'ADA', password: PASSWORD } });
    expect([again.status, again.json.title]).toEqual([409, 'Username taken']);
  });

  it('limits the guesses at a password for each account', async () => {
    const guessers = [...Array(6).fill(await tracker.signUp()), await tracker.signUp()];
    const body = { currentPassword: 'a guess', newPassword: 'another one' };
    const statuses = [];
    for (const { send } of guessers) statuses.push((await send('PUT /accounts/me/password', { body })).status);
    expect(statuses).toEqual([403, 403, 403, 403, 403, 429, 403]);
  });

  it('ends the other sessions when the password changes', async () => {
    const here = await tracker.signUp();
    const there = await tracker.logIn(here.username);
    const change = async (currentPassword) =>
      (await here.send('PUT /accounts/me/password', { body: { currentPassword, newPassword: 'another one' } })).status;
    expect([await change('wrong'), await change(PASSWORD)]).toEqual([403, 204]);
    const statuses = [];
    for (const session of [here, there, await tracker.logIn(here.username, 'another one')]) {
      statuses.push((await session.send('GET /accounts/me')).status);
    }
    expect(statuses).toEqual([200, 401, 200]);
  });

  it('keeps one project of a name for each account', async () => {
    const project = await create('/projects', { name: 'Café ☕' });
    expect(project).toEqual({ id: expect.any(Number), name: 'Café ☕', description: '' });
    expect((await ada.send('GET /projects')).json).toContainEqual(project);
    expect((await create('/projects', { name: 'Café ☕' })).status).toBe(409);
    expect((await bo.send('POST /projects', { body: { name: 'Café ☕' } })).status).toBe(201);
  });

  it('changes only the fields that are sent, and counts the versions of a task', async () => {
    const project = await create('/projects', { name: 'Garden' });
    const tasks = `/projects/${project.id}/tasks`;
    const [task, other] = [await create(tasks, { title: 'Dig', notes: 'Deep' }), await create(tasks, { title: 'Sow' })];
    const { json } = await ada.send(`PATCH /tasks/${task.id}`, { body: { status: 'done' } });
    expect(json).toEqual({
      id: task.id,
      projectId: project.id,
      title: 'Dig',
      notes: 'Deep',
      status: 'done',
      version: 2,
    });
    expect((await ada.send(`GET ${tasks}?status=todo`)).json.items).toEqual([other]);
    expect((await ada.send(`DELETE /tasks/${other.id}`)).status).toBe(204);
    expect((await ada.send(`GET ${tasks}`)).json.items).toEqual([json]);
    expect((await ada.send(`DELETE /projects/${project.id}`)).status).toBe(204);
    expect((await ada.send(`GET /tasks/${task.id}`)).status).toBe(404);
  });

  it("keeps an account's projects and tasks from everyone else", async () => {
    const project = `/projects/${(await create('/projects', { name: 'Secret' })).id}`;
    const task = await create(`${project}/tasks`, { title: 'Hide' });
    const routes = [
      ...['GET', 'DELETE'].map((method) => `${method} ${project}`),
      ...['GET', 'POST'].map((method) => `${method} ${project}/tasks`),
      ...['export', 'events'].map((view) => `GET ${project}/tasks/${view}`),
      ...['GET', 'PATCH', 'DELETE'].map((method) => `${method} /tasks/${task.id}`),
    ];
    for (const route of routes) {
      const request = { body: route.startsWith('P') ? { title: 'Mine', ownerId: ada.id } : undefined };
      const replies = [await tracker.send(route, request), await bo.send(route, request)];
      expect([route, ...replies.map(({ status }) => status)]).toEqual([route, 401, 404]);
    }
    expect((await ada.send(`GET /tasks/${task.id}`)).json).toEqual(task);
  });

  it('refuses what its columns cannot hold', async () => {
    const reply = await ada.send('PATCH /tasks/2147483648', { body: { title: 'a\0b', notes: null, status: 'lost' } });
    expect(pathsOf(reply)).toEqual(['notes', 'status', 'taskId', 'title']);
  });
}

describe.each(ADAPTERS)('the tracker, on %s and SQLite', (adapter) => itTracksProjects(useProjects(adapter)));

describeWith('TEST_DATABASE_URL', 'the tracker, on PostgreSQL', () => {
  const schema = `tracker_${randomBytes(6).toString('hex')}`;
  const databaseUrl = `${available.TEST_DATABASE_URL}?options=-c%20search_path%3D${schema}`;
  beforeAll(() => queryPostgres(`create schema ${schema}`));
  itTracksProjects(useProjects('fastify', { databaseUrl }));
  afterAll(() => queryPostgres(`drop schema ${schema} cascade`));
});

it('keeps its key, its data and its sessions through a restart', async () => {
  const dataFolder = mkdtempSync(join(tmpdir(), 'projects-'));
  const before = await startProjects('express', { dataFolder });
  const { tokens, send } = await before.signUp();
  await send('POST /projects', { body: { name: 'Lasting' } });
  await before.close();

  const after = await startProjects('express', { dataFolder });
  const projects = await after.send('GET /projects', { headers: { authorization: `Bearer ${tokens.access_token}` } });
  const refresh = await after.send('POST /auth/refresh', { body: { refresh_token: tokens.refresh_token } });
  const { mode } = statSync(join(dataFolder, 'development-key.pem'));
  await after.close();
  rmSync(dataFolder, { recursive: true });
  expect([projects.json[0].name, refresh.status, mode & 0o777]).toEqual(['Lasting', 200, 0o600]);
});
