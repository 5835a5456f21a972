import type { Readable } from 'node:stream';
import type { StreamableFile } from '@nestjs/common';
import type { Command, Query } from '@nestjs/cqrs';
import type { Observable } from 'rxjs';
import type { Reply, ServerEvent } from '../../../core/src/index.js';

type Method = (...args: never[]) => unknown;

/** What a test may give for a value: that value, or its data as a plain object. */
type Given<T> = T extends Date | string | number | boolean | bigint | null | undefined
  ? T
  : T extends readonly (infer Item)[]
    ? readonly Given<Item>[]
    : T extends object
      ? T | FieldsOf<T>
      : T;

/** The fields of a command, by their names in the class. Any may be left out, so that a test can see it refused. */
export type FieldsOf<Message> = {
  [Key in keyof Message & string as Message[Key] extends Method ? never : Key]?: Given<Message[Key]>;
};

type DataOf<Item> = Item extends ServerEvent<infer Data> ? Data : Item;

type Received<T> =
  T extends Reply<infer Result>
    ? Received<Result>
    : T extends StreamableFile | Uint8Array | Readable
      ? Buffer
      : T extends AsyncIterable<infer Item> | Observable<infer Item>
        ? [Item] extends [Uint8Array]
          ? Buffer
          : DataOf<Item>[]
        : T;

/** The `T` of `Command<T>` or `Query<T>` as a client has it: a stream is a list, and a file is its bytes. */
export type ResultOf<Message> = Message extends Command<infer T> | Query<infer T> ? Received<T> : unknown;
