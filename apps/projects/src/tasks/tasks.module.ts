import { Module } from '@nestjs/common';
import { ProjectsModule } from '../projects/projects.module.js';
import { CreateTaskHandler } from './create-task.command.js';
import { DeleteTaskHandler } from './delete-task.command.js';
import { ExportTasksHandler } from './export-tasks.query.js';
import { GetTaskHandler } from './get-task.query.js';
import { ListTasksHandler } from './list-tasks.query.js';
import { Tasks } from './tasks.js';
import { UpdateTaskHandler } from './update-task.command.js';
import { WatchTasksHandler } from './watch-tasks.query.js';

@Module({
  imports: [ProjectsModule],
  providers: [
    Tasks,
    CreateTaskHandler,
    ListTasksHandler,
    ExportTasksHandler,
    WatchTasksHandler,
    GetTaskHandler,
    UpdateTaskHandler,
    DeleteTaskHandler,
  ],
  exports: [Tasks],
})
export class TasksModule {}
