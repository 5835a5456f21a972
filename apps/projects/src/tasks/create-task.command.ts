import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { IsIn } from 'class-validator';
import { Api, FromClaim } from 'nest-command-api';
import { Idempotent } from 'nest-command-api/idempotency';
import { Tool } from 'nest-command-api/mcp';
import { IsId, IsText } from '../fields.js';
import { ProjectNotFound } from '../projects/project.js';
import { Task, TASK_STATUSES, type TaskStatus } from './task.js';
import { Tasks } from './tasks.js';

@Api.Post('/projects/{projectId}/tasks', {
  summary: 'Add a task to a project',
  tags: ['tasks'],
  returns: Task,
  etag: 'version',
  throws: [ProjectNotFound],
})
@Idempotent()
@Tool()
export class CreateTask extends Command<Task> {
  @FromClaim('sub') ownerId!: string;
  @IsId() projectId!: number;
  @IsText(1, 200, 'Dig the beds') title!: string;
  @IsText(0, 5000, 'Two spades deep') notes: string = '';
  @IsIn(TASK_STATUSES) status: TaskStatus = 'todo';
}

@CommandHandler(CreateTask)
export class CreateTaskHandler implements ICommandHandler<CreateTask> {
  constructor(private readonly tasks: Tasks) {}

  execute({ ownerId, projectId, title, notes, status }: CreateTask): Promise<Task> {
    return this.tasks.add({ ownerId, projectId }, { title, notes, status });
  }
}
