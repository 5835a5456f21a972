import { EventBus, type IQueryHandler, ofType, Query, QueryHandler } from '@nestjs/cqrs';
import { Api, FromClaim, ServerEvent } from 'nest-command-api';
import { filter, map, type Observable, takeUntil, timer } from 'rxjs';
import { IsId } from '../fields.js';
import { ProjectNotFound } from '../projects/project.js';
import { Projects } from '../projects/projects.js';
import { TaskChanged } from './task-changed.event.js';
import { Task } from './task.js';

/** A token is checked only when a stream opens, so a client must come back with one that is still good. */
const LIFETIME_MS = 5 * 60_000;

@Api.Get('/projects/{projectId}/tasks/events', {
  summary: "Follow the changes to a project's tasks",
  description: 'Each event is named `created`, `updated` or `deleted`. The stream ends after five minutes.',
  tags: ['tasks'],
  returns: [Task],
  produces: 'text/event-stream',
  throws: [ProjectNotFound],
})
export class WatchTasks extends Query<Observable<ServerEvent<Task>>> {
  @FromClaim('sub') ownerId!: string;
  @IsId() projectId!: number;
}

/** The event bus is this process's own. Several instances would need a shared publisher. */
@QueryHandler(WatchTasks)
export class WatchTasksHandler implements IQueryHandler<WatchTasks> {
  constructor(
    private readonly projects: Projects,
    private readonly events: EventBus,
  ) {}

  async execute(query: WatchTasks): Promise<Observable<ServerEvent<Task>>> {
    const { id } = await this.projects.get(query);
    return this.events.pipe(
      ofType(TaskChanged),
      filter(({ task }) => task.projectId === id),
      map(({ change, task }) => new ServerEvent(task, { type: change })),
      takeUntil(timer(LIFETIME_MS)),
    );
  }
}
