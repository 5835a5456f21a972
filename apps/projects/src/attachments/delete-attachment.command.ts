import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Api, FromClaim } from 'nest-command-api';
import { IsId } from '../fields.js';
import { AttachmentNotFound } from './attachment.js';
import { Attachments } from './attachments.js';

@Api.Delete('/attachments/{attachmentId}', {
  summary: 'Delete an attachment',
  tags: ['attachments'],
  status: 204,
  throws: [AttachmentNotFound],
})
export class DeleteAttachment extends Command<void> {
  @FromClaim('sub') ownerId!: string;
  @IsId() attachmentId!: number;
}

@CommandHandler(DeleteAttachment)
export class DeleteAttachmentHandler implements ICommandHandler<DeleteAttachment> {
  constructor(private readonly attachments: Attachments) {}

  execute(command: DeleteAttachment): Promise<void> {
    return this.attachments.remove(command);
  }
}
