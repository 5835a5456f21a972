import { Injectable } from '@nestjs/common';
import type { OperationAdditions } from '../extensions.js';
import type { Operation } from '../model/operation.js';

/** The operations that an app serves. It is filled while the app is created: read it from `onModuleInit` on. */
@Injectable()
export class ServedOperations {
  readonly all: { readonly operation: Operation; readonly additions: OperationAdditions }[] = [];
}
