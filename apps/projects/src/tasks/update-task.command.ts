import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { IsIn, IsOptional } from 'class-validator';
import { Api, FromClaim, FromIfMatch } from 'nest-command-api';
import { IsId, IsText } from '../fields.js';
import { Task, TASK_STATUSES, TaskNotFound, type TaskStatus } from './task.js';
import { Tasks } from './tasks.js';

@Api.Patch('/tasks/{taskId}', { summary: 'Change a task', returns: Task, etag: 'version', throws: [TaskNotFound] })
export class UpdateTask extends Command<Task> {
  @FromClaim('sub') ownerId!: string;
  @IsId() taskId!: number;
  @FromIfMatch({ required: false }) expectedVersion?: number;
  @IsOptional() @IsText(1, 200, 'Dig the beds') title?: string;
  @IsOptional() @IsText(0, 5000, 'Two spades deep') notes?: string;
  @IsOptional() @IsIn(TASK_STATUSES) status?: TaskStatus;
}

@CommandHandler(UpdateTask)
export class UpdateTaskHandler implements ICommandHandler<UpdateTask> {
  constructor(private readonly tasks: Tasks) {}

  execute({ ownerId, taskId, expectedVersion, title, notes, status }: UpdateTask): Promise<Task> {
    return this.tasks.update({ ownerId, taskId, expectedVersion }, { title, notes, status });
  }
}
