import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Api, FromClaim } from 'nest-command-api';
import { IsId } from '../fields.js';
import { ProjectNotFound } from './project.js';
import { Projects } from './projects.js';

@Api.Delete('/projects/{projectId}', {
  summary: 'Delete a project and its tasks',
  status: 204,
  throws: [ProjectNotFound],
})
export class DeleteProject extends Command<void> {
  @FromClaim('sub') ownerId!: string;
  @IsId() projectId!: number;
}

@CommandHandler(DeleteProject)
export class DeleteProjectHandler implements ICommandHandler<DeleteProject> {
  constructor(private readonly projects: Projects) {}

  execute(command: DeleteProject): Promise<void> {
    return this.projects.remove(command);
  }
}
