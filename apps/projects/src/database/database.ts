import type { OnApplicationShutdown } from '@nestjs/common';
import { type Generated, Kysely } from 'kysely';

export interface Tables {
  accounts: { id: string; username: string; passwordHash: string };
  projects: { id: Generated<number>; ownerId: string; name: string; description: string };
  tasks: {
    id: Generated<number>;
    projectId: number;
    title: string;
    notes: string;
    status: 'todo' | 'doing' | 'done';
    version: Generated<number>;
  };
  attachments: {
    id: Generated<number>;
    taskId: number;
    name: string;
    type: string;
    size: number;
    caption: string;
    content: Uint8Array;
  };
}

export class Database extends Kysely<Tables> implements OnApplicationShutdown {
  onApplicationShutdown(): Promise<void> {
    return this.destroy();
  }
}
