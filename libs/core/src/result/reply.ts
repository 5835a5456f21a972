import type { Readable } from 'node:stream';
import type { Duration } from '../../../support/src/index.js';
import type { Version } from './version.js';

/** A cookie to set. Unless it says otherwise it is `HttpOnly`, `SameSite=Lax` and for the path `/`. */
export interface ReplyCookie {
  name: string;
  /** Any text: it is percent-encoded. `null` clears the cookie. */
  value: string | null;
  /** Seconds, or text such as `'7d'`. */
  maxAge?: Duration;
  expires?: Date;
  domain?: string;
  path?: string;
  httpOnly?: boolean;
  secure?: boolean;
  sameSite?: 'strict' | 'lax' | 'none';
  partitioned?: boolean;
}

/** What a reply has beside its result. */
export interface ReplyDetails {
  /** One of the operation's declared statuses. */
  status?: number;
  /** Control characters and those outside ASCII are percent-encoded. */
  headers?: Readonly<Record<string, string | number | readonly string[] | undefined>>;
  cookies?: readonly ReplyCookie[];
  /** The `Location` header. What a URL cannot hold is percent-encoded. */
  location?: string | URL;
  /** The result's version, sent as `ETag`. It is what `@FromIfMatch` later binds. */
  version?: Version;
  /** Makes a browser save the reply under this name. Any text. */
  fileName?: string;
  /** Makes a browser show the file, and use `fileName` only if it is saved. */
  inline?: boolean;
}

/** What `Reply.raw` sends. */
export type RawBody = string | Uint8Array | Readable;

/**
 * A handler's result together with its status, headers or cookies. It is plain data, so a saga or a test can read it.
 *
 * @example
 * return new Reply(project, { status: 201, location: `/projects/${project.id}` });
 */
export class Reply<T = undefined> {
  // Keeps an object that merely has the same members from passing the type check.
  declare private readonly brand: never;

  constructor(
    readonly result: T,
    readonly details: Readonly<ReplyDetails> = {},
  ) {}

  /** Sends the client elsewhere, by default with the first redirect status that the operation declares. */
  static redirect(location: string | URL, details: ReplyDetails = {}): Reply<never> {
    return new Redirect(undefined as never, { ...details, location });
  }

  /** Sends `body` as it is, with any status: no filter, no responder, no JSON. */
  static raw(body: RawBody | undefined, details: ReplyDetails = {}): Reply<never> {
    return new RawReply(body, details);
  }
}

export class Redirect extends Reply<never> {}

export class RawReply extends Reply<never> {
  constructor(
    readonly body: RawBody | undefined,
    details: ReplyDetails,
  ) {
    super(undefined as never, details);
  }
}
