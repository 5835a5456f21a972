import { Injectable } from '@nestjs/common';
import { Database } from '../database/database.js';
import { type ProjectKey, Projects } from '../projects/projects.js';
import { type Task, TaskNotFound, type TaskStatus } from './task.js';

/** One task of one account. */
export interface TaskKey {
  readonly ownerId: string;
  readonly taskId: number;
}

type TaskFields = Pick<Task, 'title' | 'notes' | 'status'>;

/** The table of tasks. A task belongs to the owner of its project. */
@Injectable()
export class Tasks {
  constructor(
    private readonly db: Database,
    private readonly projects: Projects,
  ) {}

  async add(project: ProjectKey, { title, notes, status }: TaskFields): Promise<Task> {
    const { id: projectId } = await this.projects.get(project);
    return this.db
      .insertInto('tasks')
      .values({ projectId, title, notes, status })
      .returningAll()
      .executeTakeFirstOrThrow();
  }

  async list(project: ProjectKey, status?: TaskStatus): Promise<Task[]> {
    const { id: projectId } = await this.projects.get(project);
    const all = this.db.selectFrom('tasks').selectAll().where('projectId', '=', projectId).orderBy('id');
    return (status ? all.where('status', '=', status) : all).execute();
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
  async update(key: TaskKey, { title, notes, status }: Partial<TaskFields>): Promise<Task> {
    const { id } = await this.get(key);
    return this.db
      .updateTable('tasks')
      .set((column) => ({ title, notes, status, version: column('version', '+', 1) }))
      .where('id', '=', id)
      .returningAll()
      .executeTakeFirstOrThrow(() => new TaskNotFound(id));
  }

  async remove(key: TaskKey): Promise<void> {
    const { id } = await this.get(key);
    await this.db.deleteFrom('tasks').where('id', '=', id).execute();
  }
}
