import { ApiProperty } from '@nestjs/swagger';
import { Problem } from 'nest-command-api';

export const TASK_STATUSES = ['todo', 'doing', 'done'] as const;
export type TaskStatus = (typeof TASK_STATUSES)[number];

export class Task {
  @ApiProperty({ type: 'integer' }) id!: number;
  @ApiProperty({ type: 'integer' }) projectId!: number;
  @ApiProperty() title!: string;
  @ApiProperty() notes!: string;
  @ApiProperty({ enum: TASK_STATUSES }) status!: TaskStatus;
  @ApiProperty({ type: 'integer', description: 'Grows by one with each change.' }) version!: number;
}

@Problem({ status: 404, title: 'Task not found' })
export class TaskNotFound extends Error {
  constructor(id: number) {
    super(`You have no task ${id}.`);
  }
}
