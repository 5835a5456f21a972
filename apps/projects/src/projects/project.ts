import { ApiProperty } from '@nestjs/swagger';
import { Problem } from 'nest-command-api';

export class Project {
  @ApiProperty({ type: 'integer' }) id!: number;
  @ApiProperty() name!: string;
  @ApiProperty() description!: string;
}

/** Someone else's project gets this too, so that nobody learns which ids exist. */
@Problem({ status: 404, title: 'Project not found' })
export class ProjectNotFound extends Error {
  constructor(id: number) {
    super(`You have no project ${id}.`);
  }
}

@Problem({ status: 409, title: 'Name taken' })
export class NameTaken extends Error {}
