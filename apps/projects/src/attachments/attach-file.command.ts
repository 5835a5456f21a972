import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Api, FromClaim, FromFile, Upload } from 'nest-command-api';
import { IsId, IsText } from '../fields.js';
import { TaskNotFound } from '../tasks/task.js';
import { Attachment } from './attachment.js';
import { Attachments } from './attachments.js';

@Api.Post('/tasks/{taskId}/attachments', {
  summary: 'Attach a file to a task',
  tags: ['attachments'],
  returns: Attachment,
  throws: [TaskNotFound],
})
export class AttachFile extends Command<Attachment> {
  @FromClaim('sub') ownerId!: string;
  @IsId() taskId!: number;
  @FromFile({ maxSize: 5 * 1024 * 1024 }) file!: Upload;
  @IsText(0, 200, 'The plan') caption: string = '';
}

@CommandHandler(AttachFile)
export class AttachFileHandler implements ICommandHandler<AttachFile> {
  constructor(private readonly attachments: Attachments) {}

  execute({ ownerId, taskId, file, caption }: AttachFile): Promise<Attachment> {
    return this.attachments.add({ ownerId, taskId }, file, caption);
  }
}
