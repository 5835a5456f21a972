import type { StreamableFile } from '@nestjs/common';
import type { Command, Query } from '@nestjs/cqrs';
import type { Observable } from 'rxjs';
import type { Reply } from '../result/reply.js';
import type { ServerEvent } from '../result/server-event.js';
import type { Class } from './class.js';

/** A result's class, or `[class]` for a list or a stream of them. */
export type Returns = Class | readonly [Class];

export type InstanceOf<T> = T extends StringConstructor
  ? string
  : T extends NumberConstructor
    ? number
    : T extends BooleanConstructor
      ? boolean
      : T extends { prototype: infer Instance }
        ? Instance
        : never;

type Many<T> = readonly T[] | AsyncIterable<T | ServerEvent<T>> | Observable<T | ServerEvent<T>>;
type Declared<R> = R extends readonly [infer Item]
  ? Many<InstanceOf<Item>>
  : R extends typeof StreamableFile
    ? StreamableFile | Uint8Array | AsyncIterable<Uint8Array | string>
    : InstanceOf<R>;
type ResultOf<M> = M extends Command<infer T> | Query<infer T> ? T : unknown;
type Unwrapped<T> = T extends Reply<infer Result> ? Result : T;

/** `unknown` where the result type of the command `M` fits `returns`; else a type that no class has. */
export type Agreement<M, R> = [R] extends [never]
  ? unknown
  : unknown extends ResultOf<M>
    ? unknown
    : [NonNullable<Unwrapped<ResultOf<M>>>] extends [Declared<R>]
      ? unknown
      : { 'the result type of the command does not fit its "returns"': Declared<R> };
