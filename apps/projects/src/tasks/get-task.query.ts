import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { Api, FromClaim } from 'nest-command-api';
import { IsId } from '../fields.js';
import { Task, TaskNotFound } from './task.js';
import { Tasks } from './tasks.js';

@Api.Get('/tasks/{taskId}', { summary: 'Get a task', returns: Task, etag: 'version', throws: [TaskNotFound] })
export class GetTask extends Query<Task> {
  @FromClaim('sub') ownerId!: string;
  @IsId() taskId!: number;
}

@QueryHandler(GetTask)
export class GetTaskHandler implements IQueryHandler<GetTask> {
  constructor(private readonly tasks: Tasks) {}

  execute(query: GetTask): Promise<Task> {
    return this.tasks.get(query);
  }
}
