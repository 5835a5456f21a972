// Checked by the compiler, not run: "returns" must fit the result type of its command.
import type { Readable } from 'node:stream';
import { StreamableFile } from '@nestjs/common';
import { Command, Query } from '@nestjs/cqrs';
import { Api, cursorPageOf, CursorQuery, pageOf, PageQuery, type Reply, type ServerEvent } from 'nest-command-api';
import type { Observable } from 'rxjs';

declare class Task {
  title: string;
}
declare class User {
  name: string;
}

@Api.Put('/', { returns: Task })
export class InReply extends Command<Reply<Task> | Task> {}

@Api.Get('/', { returns: pageOf(Task) })
export class Numbered extends PageQuery<Task & { secret: string }>() {}

@Api.Get('/', { returns: cursorPageOf(Task) })
export class Continued extends CursorQuery<Task>() {}

@Api.Get('/', { returns: [Task] })
export class Streamed extends Query<AsyncIterable<ServerEvent<Task>> | Observable<Task> | Reply<Task[]>> {}

@Api.Get('/', { returns: StreamableFile })
export class Downloaded extends Query<StreamableFile | Reply<Buffer> | Readable> {}

// @ts-expect-error The reply holds another class.
@Api.Put('/', { returns: Task })
export class OtherInReply extends Command<Reply<User>> {}

// @ts-expect-error The page holds another class.
@Api.Get('/', { returns: pageOf(Task) })
export class OtherPage extends PageQuery<User>() {}

// @ts-expect-error A cursor gives no numbered page.
@Api.Get('/', { returns: pageOf(Task) })
export class OtherPaging extends CursorQuery<Task>() {}

// @ts-expect-error The events hold another class.
@Api.Get('/', { returns: [Task] })
export class OtherEvents extends Query<AsyncIterable<ServerEvent<User>>> {}

// @ts-expect-error A stream is no single task.
@Api.Get('/', { returns: Task })
export class NotOne extends Query<AsyncIterable<Task>> {}

// @ts-expect-error A task is no file.
@Api.Get('/', { returns: StreamableFile })
export class NoFile extends Query<Task> {}
