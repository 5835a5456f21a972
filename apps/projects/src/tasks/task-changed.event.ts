import type { Task } from './task.js';

/** Published once a change is stored. */
export class TaskChanged {
  constructor(
    readonly change: 'created' | 'updated' | 'deleted',
    readonly task: Task,
  ) {}
}
