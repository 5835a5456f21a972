import { Injectable } from '@nestjs/common';
import { Database } from '../database/database.js';
import { NameTaken, type Project, ProjectNotFound } from './project.js';

/** One project of one account. */
export interface ProjectKey {
  readonly ownerId: string;
  readonly projectId: number;
}

/** The table of projects. Every method takes the owner, so none can reach another account's rows. */
@Injectable()
export class Projects {
  constructor(private readonly db: Database) {}

  add(ownerId: string, { name, description }: Omit<Project, 'id'>): Promise<Project> {
    return this.db
      .insertInto('projects')
      .values({ ownerId, name, description })
      .onConflict((conflict) => conflict.columns(['ownerId', 'name']).doNothing())
      .returningAll()
      .executeTakeFirstOrThrow(() => new NameTaken('You have a project of that name already.'));
  }

  list(ownerId: string): Promise<Project[]> {
    return this.db.selectFrom('projects').selectAll().where('ownerId', '=', ownerId).orderBy('id').execute();
  }

  get({ ownerId, projectId }: ProjectKey): Promise<Project> {
    return this.db
      .selectFrom('projects')
      .selectAll()
      .where('id', '=', projectId)
      .where('ownerId', '=', ownerId)
      .executeTakeFirstOrThrow(() => new ProjectNotFound(projectId));
  }

  async remove(key: ProjectKey): Promise<void> {
    const { id } = await this.get(key);
    await this.db.deleteFrom('projects').where('id', '=', id).execute();
  }
}
