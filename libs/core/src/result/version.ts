import { Problem } from '../declare/problem.decorator.js';

/** What tells one state of a resource from the next: a counter, a hash, or the time of the last change. */
export type Version = string | number | bigint | Date;

export const versionText = (version: Version): string =>
  version instanceof Date ? version.toISOString() : String(version);

/** The resource is not at the version that the command expects. It is answered with 412. */
@Problem({ status: 412, title: 'Precondition Failed' })
export class VersionMismatchError extends Error {
  constructor(message = 'The resource has changed. Fetch it again, and send its new ETag as If-Match.') {
    super(message);
  }
}

/** Throws `VersionMismatchError` unless `actual` is the version that `@FromIfMatch` bound, or none is expected. */
export function assertVersion(actual: Version, expected: Version | undefined): void {
  if (expected !== undefined && versionText(actual) !== versionText(expected)) throw new VersionMismatchError();
}
