import { Problem } from '../../../core/src/index.js';
import type { SessionFailureReason } from '../events.js';

/** A login or a refresh was refused. The message is the same for every reason, so it is safe to show. */
@Problem({ status: 401, title: 'Unauthorized', headers: () => ({ 'WWW-Authenticate': 'Bearer' }) })
export class SessionRefusedError extends Error {
  override readonly name = 'SessionRefusedError';
  readonly userId: string | undefined;

  constructor(
    readonly reason: SessionFailureReason,
    userId?: string | number,
    readonly sessionId?: string,
  ) {
    super('The credentials are not valid.');
    this.userId = userId?.toString();
  }
}
