import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { Api, FromClaim } from 'nest-command-api';
import { IsId } from '../fields.js';
import { TaskNotFound } from '../tasks/task.js';
import { Attachment } from './attachment.js';
import { Attachments } from './attachments.js';

@Api.Get('/tasks/{taskId}/attachments', {
  summary: "List a task's attachments",
  tags: ['attachments'],
  returns: [Attachment],
  throws: [TaskNotFound],
})
export class ListAttachments extends Query<Attachment[]> {
  @FromClaim('sub') ownerId!: string;
  @IsId() taskId!: number;
}

@QueryHandler(ListAttachments)
export class ListAttachmentsHandler implements IQueryHandler<ListAttachments> {
  constructor(private readonly attachments: Attachments) {}

  execute(query: ListAttachments): Promise<Attachment[]> {
    return this.attachments.list(query);
  }
}
