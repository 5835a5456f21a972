import { StreamableFile } from '@nestjs/common';
import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { Api, FromClaim, Reply } from 'nest-command-api';
import { IsId } from '../fields.js';
import { AttachmentNotFound } from './attachment.js';
import { Attachments } from './attachments.js';

@Api.Get('/attachments/{attachmentId}', {
  summary: 'Download an attachment',
  tags: ['attachments'],
  returns: StreamableFile,
  throws: [AttachmentNotFound],
})
export class DownloadAttachment extends Query<Reply<StreamableFile>> {
  @FromClaim('sub') ownerId!: string;
  @IsId() attachmentId!: number;
}

@QueryHandler(DownloadAttachment)
export class DownloadAttachmentHandler implements IQueryHandler<DownloadAttachment> {
  constructor(private readonly attachments: Attachments) {}

  async execute(query: DownloadAttachment): Promise<Reply<StreamableFile>> {
    const { name, content } = await this.attachments.read(query);
    // Not under the type that the uploader stated, which could have a browser run it.
    return new Reply(new StreamableFile(content), { fileName: name });
  }
}
