import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { Api, FromClaim } from 'nest-command-api';
import { IsId } from '../fields.js';
import { Project, ProjectNotFound } from './project.js';
import { Projects } from './projects.js';

@Api.Get('/projects/{projectId}', { summary: 'Get a project', returns: Project, throws: [ProjectNotFound] })
export class GetProject extends Query<Project> {
  @FromClaim('sub') ownerId!: string;
  @IsId() projectId!: number;
}

@QueryHandler(GetProject)
export class GetProjectHandler implements IQueryHandler<GetProject> {
  constructor(private readonly projects: Projects) {}

  execute(query: GetProject): Promise<Project> {
    return this.projects.get(query);
  }
}
