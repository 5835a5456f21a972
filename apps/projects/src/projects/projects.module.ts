import { Module } from '@nestjs/common';
import { CreateProjectHandler } from './create-project.command.js';
import { DeleteProjectHandler } from './delete-project.command.js';
import { GetProjectHandler } from './get-project.query.js';
import { ListProjectsHandler } from './list-projects.query.js';
import { Projects } from './projects.js';

@Module({
  providers: [Projects, CreateProjectHandler, ListProjectsHandler, GetProjectHandler, DeleteProjectHandler],
  exports: [Projects],
})
export class ProjectsModule {}
