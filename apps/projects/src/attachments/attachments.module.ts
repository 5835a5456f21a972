import { Module } from '@nestjs/common';
import { TasksModule } from '../tasks/tasks.module.js';
import { AttachFileHandler } from './attach-file.command.js';
import { Attachments } from './attachments.js';
import { DeleteAttachmentHandler } from './delete-attachment.command.js';
import { DownloadAttachmentHandler } from './download-attachment.query.js';
import { ListAttachmentsHandler } from './list-attachments.query.js';

@Module({
  imports: [TasksModule],
  providers: [
    Attachments,
    AttachFileHandler,
    ListAttachmentsHandler,
    DownloadAttachmentHandler,
    DeleteAttachmentHandler,
  ],
})
export class AttachmentsModule {}
