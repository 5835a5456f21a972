import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import { IsIn, IsOptional } from 'class-validator';
import { Api, FromClaim, type Page, pageOf, PageQuery } from 'nest-command-api';
import { Tool } from 'nest-command-api/mcp';
import { IsId } from '../fields.js';
import { ProjectNotFound } from '../projects/project.js';
import { Task, TASK_STATUSES, type TaskStatus } from './task.js';
import { Tasks } from './tasks.js';

@Api.Get('/projects/{projectId}/tasks', {
  summary: "List a project's tasks",
  tags: ['tasks'],
  returns: pageOf(Task),
  throws: [ProjectNotFound],
})
@Tool()
export class ListTasks extends PageQuery<Task>() {
  @FromClaim('sub') ownerId!: string;
  @IsId() projectId!: number;
  @IsOptional() @IsIn(TASK_STATUSES) status?: TaskStatus;
}

@QueryHandler(ListTasks)
export class ListTasksHandler implements IQueryHandler<ListTasks> {
  constructor(private readonly tasks: Tasks) {}

  execute(query: ListTasks): Promise<Page<Task>> {
    return this.tasks.page(query);
  }
}
