import { Injectable } from '@nestjs/common';
import { EventBus } from '@nestjs/cqrs';
import { Page, type PageRequest, VersionMismatchError } from 'nest-command-api';
import { Database } from '../database/database.js';
import { type ProjectKey, Projects } from '../projects/projects.js';
import { TaskChanged } from './task-changed.event.js';
import { type Task, TaskNotFound, type TaskStatus } from './task.js';

/** One task of one account. */
export interface TaskKey {
  readonly ownerId: string;
  readonly taskId: number;
}

/** A task as its client last saw it. Without a version, any will do. */
interface SeenTask extends TaskKey {
  readonly expectedVersion?: number;
}

/** The tasks of one project, or only those in one status. */
interface TaskFilter extends ProjectKey {
  readonly status?: TaskStatus;
}

type TaskFields = Pick<Task, 'title' | 'notes' | 'status'>;

const BATCH_SIZE = 500;

/** The table of tasks. A task belongs to the owner of its project. */
@Injectable()
export class Tasks {
  constructor(
    private readonly db: Database,
    private readonly projects: Projects,
    private readonly events: EventBus,
  ) {}

  async add(project: ProjectKey, { title, notes, status }: TaskFields): Promise<Task> {
    const { id: projectId } = await this.projects.get(project);
    const task = await this.db
      .insertInto('tasks')
      .values({ projectId, title, notes, status })
      .returningAll()
      .executeTakeFirstOrThrow();
    this.events.publish(new TaskChanged('created', task));
    return task;
  }

  async page(query: TaskFilter & PageRequest & { offset: number }): Promise<Page<Task>> {
    await this.projects.get(query);
    const matching = this.matching(query);
    const [items, { total }] = await Promise.all([
      matching.selectAll().orderBy('id').limit(query.itemsPerPage).offset(query.offset).execute(),
      matching.select(({ fn }) => fn.countAll().as('total')).executeTakeFirstOrThrow(),
    ]);
    return new Page(items, total, query);
  }

  /** Reads in batches, so that a slow reader holds neither the whole table nor a connection. */
  async *all(filter: TaskFilter): AsyncGenerator<Task> {
    await this.projects.get(filter);
    const batches = this.matching(filter).selectAll().orderBy('id').limit(BATCH_SIZE);
    for (let lastId = 0; ;) {
      const batch = await batches.where('id', '>', lastId).execute();
      yield* batch;
      if (batch.length < BATCH_SIZE) return;
      lastId = batch[BATCH_SIZE - 1].id;
    }
  }

  get({ ownerId, taskId }: TaskKey): Promise<Task> {
    return this.db
      .selectFrom('tasks')
      .innerJoin('projects', 'projects.id', 'tasks.projectId')
      .selectAll('tasks')
      .where('tasks.id', '=', taskId)
      .where('projects.ownerId', '=', ownerId)
      .executeTakeFirstOrThrow(() => new TaskNotFound(taskId));
  }

  /** A field that is undefined stays as it is. */
  async update(seen: SeenTask, { title, notes, status }: Partial<TaskFields>): Promise<Task> {
    const { id } = await this.get(seen);
    const task = await this.db
      .updateTable('tasks')
      .set((column) => ({ title, notes, status, version: column('version', '+', 1) }))
      // The statement itself compares the version, so that of two writers at once only one succeeds.
      .where((where) => where.and({ id, version: seen.expectedVersion }))
      .returningAll()
      .executeTakeFirstOrThrow(() => missed(seen));
    this.events.publish(new TaskChanged('updated', task));
    return task;
  }

  async remove(seen: SeenTask): Promise<void> {
    const { id } = await this.get(seen);
    const task = await this.db
      .deleteFrom('tasks')
      .where((where) => where.and({ id, version: seen.expectedVersion }))
      .returningAll()
      .executeTakeFirstOrThrow(() => missed(seen));
    this.events.publish(new TaskChanged('deleted', task));
  }

  private matching({ projectId, status }: TaskFilter) {
    return this.db.selectFrom('tasks').where((where) => where.and({ projectId, status }));
  }
}

/** Why a write found no row, although the task was there a moment before. */
const missed = ({ taskId, expectedVersion }: SeenTask): Error =>
  expectedVersion === undefined ? new TaskNotFound(taskId) : new VersionMismatchError();
