import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Api, FromClaim, FromIfMatch } from 'nest-command-api';
import { Tool } from 'nest-command-api/mcp';
import { IsId } from '../fields.js';
import { TaskNotFound } from './task.js';
import { Tasks } from './tasks.js';

@Api.Delete('/tasks/{taskId}', { summary: 'Delete a task', status: 204, throws: [TaskNotFound] })
@Tool()
export class DeleteTask extends Command<void> {
  @FromClaim('sub') ownerId!: string;
  @IsId() taskId!: number;
  @FromIfMatch({ required: false }) expectedVersion?: number;
}

@CommandHandler(DeleteTask)
export class DeleteTaskHandler implements ICommandHandler<DeleteTask> {
  constructor(private readonly tasks: Tasks) {}

  execute(command: DeleteTask): Promise<void> {
    return this.tasks.remove(command);
  }
}
