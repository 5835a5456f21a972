import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { IsIn, IsOptional } from 'class-validator';
import { Api, FromClaim } from 'nest-command-api';
import { IsId } from '../fields.js';
import { ProjectNotFound } from '../projects/project.js';
import { Task, TASK_STATUSES, type TaskStatus } from './task.js';
import { Tasks } from './tasks.js';

@Api.Get('/projects/{projectId}/tasks', {
  summary: "List a project's tasks",
  tags: ['tasks'],
  returns: [Task],
  throws: [ProjectNotFound],
})
export class ListTasks extends Query<Task[]> {
  @FromClaim('sub') ownerId!: string;
  @IsId() projectId!: number;
  @IsOptional() @IsIn(TASK_STATUSES) status?: TaskStatus;
}

@QueryHandler(ListTasks)
export class ListTasksHandler implements IQueryHandler<ListTasks> {
  constructor(private readonly tasks: Tasks) {}

  execute({ ownerId, projectId, status }: ListTasks): Promise<Task[]> {
    return this.tasks.list({ ownerId, projectId }, status);
  }
}
