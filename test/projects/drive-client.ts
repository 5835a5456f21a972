// Compiled under `strict` beside a client that was generated from the example's document, and run against the example.
import assert from 'node:assert/strict';
import { Api, type ProblemDetailsInvalidRequestBody, type Task } from './api.js';

const [baseUrl, username] = process.argv.slice(2);
const api = new Api<string>({
  baseUrl,
  securityWorker: (token) => (token ? { headers: { authorization: `Bearer ${token}` } } : {}),
});

const problemOf = (call: Promise<unknown>): Promise<ProblemDetailsInvalidRequestBody> =>
  call.then(
    () => assert.fail('The call was accepted.'),
    (reply) => reply.error,
  );

const credentials = { username, password: 'correct horse battery' };
await api.accounts.register(credentials);
assert.equal((await problemOf(api.projects.listProjects())).status, 401);
api.setSecurityData((await api.auth.logIn(credentials)).data.access_token);

const created = await api.projects.createProject({ name: 'Garden' });
assert.deepEqual([created.status, created.data.name], [201, 'Garden']);
assert.equal((await problemOf(api.projects.createProject({ name: 'Garden' }))).status, 409);

const projectId: number = created.data.id;
const { data: task } = await api.projects.createTask(projectId, { title: 'Dig' });
await api.projects.createTask(projectId, { title: 'Sow' });
// @ts-expect-error The document lists the statuses, so the client's types refuse what the server refuses.
const refused = await problemOf(api.tasks.updateTask(task.id, { status: 'late' }));
assert.equal(refused.violations?.[0].propertyPath, 'status');

const ifMatch = { headers: { 'if-match': (await api.tasks.getTask(task.id)).headers.get('etag')! } };
const done: Task = (await api.tasks.updateTask(task.id, { status: 'done' }, ifMatch)).data;
assert.equal((await problemOf(api.tasks.updateTask(task.id, { status: 'todo' }, ifMatch))).status, 412);

const { data: page } = await api.projects.listTasks(projectId, { status: 'done', itemsPerPage: 1 });
assert.deepEqual([page.items, page.totalItems], [[done], 1]);
assert.match((await api.projects.exportTasks(projectId, {}, { format: 'text' })).data, /,Sow,/);
assert.equal((await api.projects.deleteProject(projectId)).status, 204);

console.log(JSON.stringify(done));
