import { ApiProperty } from '@nestjs/swagger';
import { Problem } from 'nest-command-api';

export class Attachment {
  @ApiProperty({ type: 'integer' }) id!: number;
  @ApiProperty({ type: 'integer' }) taskId!: number;
  @ApiProperty() name!: string;
  @ApiProperty({ description: 'The media type that the uploader stated.' }) type!: string;
  @ApiProperty({ type: 'integer', description: 'In bytes.' }) size!: number;
  @ApiProperty() caption!: string;
}

@Problem({ status: 404, title: 'Attachment not found' })
export class AttachmentNotFound extends Error {
  constructor(id: number) {
    super(`You have no attachment ${id}.`);
  }
}
