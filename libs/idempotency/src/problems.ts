import { ProblemException, type ProblemType } from '../../core/src/index.js';

export const KEY_MISSING = { status: 400, title: 'Idempotency key missing' };
export const KEY_INVALID = { status: 400, title: 'Idempotency key not valid' };
export const STILL_RUNNING = { status: 409, title: 'Request still running' };
export const REPLY_NOT_KEPT = { status: 410, title: 'Reply not kept' };
export const KEY_REUSED = { status: 422, title: 'Idempotency key reused' };

export const refusal = (kind: ProblemType, detail: string): Error => new ProblemException({ ...kind, detail });

export const tryAgain = (kind: ProblemType, detail: string): Error =>
  new ProblemException({ ...kind, detail, headers: { 'retry-after': '1' } });
