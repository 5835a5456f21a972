import { Injectable } from '@nestjs/common';
import type { Class } from '../declare/class.js';
import type { HttpReply, HttpRequest, OperationAdditions } from '../extensions.js';
import type { Operation } from '../model/operation.js';
import type { OperationSchemas } from '../openapi/json-schemas.js';

/** One operation, with the steps of its route that work away from it, as a worker or another protocol needs them. */
export interface ServedOperation {
  readonly operation: Operation;
  readonly additions: OperationAdditions;
  /** Absent where the operation's own controller does all the work. */
  readonly handler?: Class;
  /** The templates with the app's prefix: one for each version that is in the path. */
  paths(): string[];
  /** Puts a command on its bus, with no guard and no validation. `request` is what a scoped handler gets as `REQUEST`. */
  dispatch(command: object, request: HttpRequest): Promise<unknown>;
  /** The fields of a result that `returns` declares. */
  present(result: unknown): unknown;
  /** The problem details for an error. A 5xx is logged. */
  problemOf(error: unknown, request: HttpRequest): HttpReply;
  /** The whole path with these values in its placeholders. Nothing, if that would lead to another route. */
  pathWith(values: Readonly<Record<string, string>>): string | undefined;
  jsonSchemas(): OperationSchemas;
}

/** The operations that an app serves. It is filled while the app is created: read it from `onModuleInit` on. */
@Injectable()
export class ServedOperations {
  readonly all: readonly ServedOperation[] = [];

  /** @internal */
  add(operations: readonly ServedOperation[]): void {
    (this.all as ServedOperation[]).push(...operations);
  }
}
