import { Injectable } from '@nestjs/common';
import { CommandController, ProblemException } from '../../../core/src/index.js';

export const NOT_IMPLEMENTED = { status: 501, title: 'Not Implemented' };

export function refuseAsNotImplemented(): never {
  throw new ProblemException({ ...NOT_IMPLEMENTED, detail: 'This operation is in the contract, but has no handler.' });
}

/** Stands in for the handler of each operation that has none. */
@Injectable()
export class NotImplementedController extends CommandController {
  override handle(): never {
    refuseAsNotImplemented();
  }
}
