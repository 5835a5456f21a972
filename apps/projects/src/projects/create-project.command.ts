import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Api, FromClaim } from 'nest-command-api';
import { Idempotent } from 'nest-command-api/idempotency';
import { Tool } from 'nest-command-api/mcp';
import { IsText } from '../fields.js';
import { NameTaken, Project } from './project.js';
import { Projects } from './projects.js';

@Api.Post('/projects', { summary: 'Create a project', returns: Project, throws: [NameTaken] })
@Idempotent()
@Tool()
export class CreateProject extends Command<Project> {
  @FromClaim('sub') ownerId!: string;
  @IsText(3, 50, 'Garden') name!: string;
  @IsText(0, 255, 'Beds for the spring') description: string = '';
}

@CommandHandler(CreateProject)
export class CreateProjectHandler implements ICommandHandler<CreateProject> {
  constructor(private readonly projects: Projects) {}

  execute({ ownerId, name, description }: CreateProject): Promise<Project> {
    return this.projects.add(ownerId, { name, description });
  }
}
