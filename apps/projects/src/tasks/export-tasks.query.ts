import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { IsIn, IsOptional } from 'class-validator';
import { Api, FromClaim, Reply } from 'nest-command-api';
import { IsId } from '../fields.js';
import { ProjectNotFound } from '../projects/project.js';
import { Projects } from '../projects/projects.js';
import { Task, TASK_STATUSES, type TaskStatus } from './task.js';
import { Tasks } from './tasks.js';

@Api.Get('/projects/{projectId}/tasks/export', {
  summary: "Download all of a project's tasks",
  tags: ['tasks'],
  returns: [Task],
  produces: ['text/csv', 'application/x-ndjson', 'application/json'],
  replyHeaders: { 'Content-Disposition': 'Names the file after the project.' },
  throws: [ProjectNotFound],
})
export class ExportTasks extends Query<Reply<AsyncIterable<Task>>> {
  @FromClaim('sub') ownerId!: string;
  @IsId() projectId!: number;
  @IsOptional() @IsIn(TASK_STATUSES) status?: TaskStatus;
}

@QueryHandler(ExportTasks)
export class ExportTasksHandler implements IQueryHandler<ExportTasks> {
  constructor(
    private readonly projects: Projects,
    private readonly tasks: Tasks,
  ) {}

  async execute(query: ExportTasks): Promise<Reply<AsyncIterable<Task>>> {
    const { name } = await this.projects.get(query);
    return new Reply(this.tasks.all(query), { fileName: name });
  }
}
