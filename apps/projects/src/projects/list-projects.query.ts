import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { Api, FromClaim } from 'nest-command-api';
import { Tool } from 'nest-command-api/mcp';
import { Project } from './project.js';
import { Projects } from './projects.js';

@Api.Get('/projects', { summary: 'List your projects', returns: [Project] })
@Tool()
export class ListProjects extends Query<Project[]> {
  @FromClaim('sub') ownerId!: string;
}

@QueryHandler(ListProjects)
export class ListProjectsHandler implements IQueryHandler<ListProjects> {
  constructor(private readonly projects: Projects) {}

  execute({ ownerId }: ListProjects): Promise<Project[]> {
    return this.projects.list(ownerId);
  }
}
