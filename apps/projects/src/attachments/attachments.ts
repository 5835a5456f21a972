import { Injectable } from '@nestjs/common';
import type { Upload } from 'nest-command-api';
import { Database } from '../database/database.js';
import { type TaskKey, Tasks } from '../tasks/tasks.js';
import { type Attachment, AttachmentNotFound } from './attachment.js';

/** One attachment of one account. */
export interface AttachmentKey {
  readonly ownerId: string;
  readonly attachmentId: number;
}

const ALL_BUT_CONTENT = ['id', 'taskId', 'name', 'type', 'size', 'caption'] as const;

/** The table of attachments. They are small, so the content is in the row, and goes when the task does. */
@Injectable()
export class Attachments {
  constructor(
    private readonly db: Database,
    private readonly tasks: Tasks,
  ) {}

  async add(task: TaskKey, file: Upload, caption: string): Promise<Attachment> {
    const { id: taskId } = await this.tasks.get(task);
    const { name, type, size } = file;
    return this.db
      .insertInto('attachments')
      .values({ taskId, name: name || 'attachment', type, size, caption, content: await file.bytes() })
      .returning(ALL_BUT_CONTENT)
      .executeTakeFirstOrThrow();
  }

  async list(task: TaskKey): Promise<Attachment[]> {
    const { id: taskId } = await this.tasks.get(task);
    return this.db
      .selectFrom('attachments')
      .select(ALL_BUT_CONTENT)
      .where('taskId', '=', taskId)
      .orderBy('id')
      .execute();
  }

  async read(key: AttachmentKey): Promise<{ name: string; content: Uint8Array }> {
    const { name, content } = await this.owned(key)
      .select(['attachments.name', 'content'])
      .executeTakeFirstOrThrow(() => new AttachmentNotFound(key.attachmentId));
    // SQLite's driver gives an ArrayBuffer, and PostgreSQL's a Buffer.
    return { name, content: new Uint8Array(content) };
  }

  async remove(key: AttachmentKey): Promise<void> {
    await this.db
      .deleteFrom('attachments')
      .where('id', 'in', this.owned(key).select('attachments.id'))
      .returning('id')
      .executeTakeFirstOrThrow(() => new AttachmentNotFound(key.attachmentId));
  }

  private owned({ ownerId, attachmentId }: AttachmentKey) {
    return this.db
      .selectFrom('attachments')
      .innerJoin('tasks', 'tasks.id', 'attachments.taskId')
      .innerJoin('projects', 'projects.id', 'tasks.projectId')
      .where('attachments.id', '=', attachmentId)
      .where('projects.ownerId', '=', ownerId);
  }
}
