import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import type { CanActivate, Type } from '@nestjs/common';
import type { OperationDeclaration } from './declare/api.decorator.js';
import type { ProblemType } from './declare/problem.decorator.js';
import type { SuppliedDeclaration } from './model/operation-model.js';
import type { Operation } from './model/operation.js';
import type { ProblemDetails } from './problem/problem-details.js';
import type { ProblemInit } from './problem/problem-exception.js';

/** What Express's and Fastify's requests have in common. Cast it to your adapter's type for the rest. */
export interface HttpRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  readonly ip?: string;
  params: Record<string, string>;
  body?: unknown;
  rawBody?: Buffer;
  user?: unknown;
}

/** One request to a command route. */
export interface OperationContext {
  readonly operation: Operation;
  readonly request: HttpRequest;
  /** Express's response or Fastify's reply. */
  readonly response: unknown;
  /** The one that `Accept` chose among those that the operation produces. Known once the guards have passed. */
  readonly mediaType?: string;
}

/** An answer, in terms that fit both adapters. */
export interface HttpReply {
  status: number;
  headers?: Record<string, string | string[]>;
  body?: string | Buffer | Readable;
}

/** A provider that extends one of the classes below is found at boot, in whichever module it is. */
export abstract class Extension {
  /** Among extensions of one kind, a higher priority goes first. Default 0. */
  readonly priority?: number;
}

/** Looks at every request to a command route, after the guards and before binding. It refuses by throwing. */
export abstract class RequestValidator extends Extension {
  abstract validate(context: OperationContext): void | Promise<void>;
}

/** A body as it arrived, unpacked and within the size limit. */
export interface EncodedBody {
  /** The media type, in lower case and without parameters. */
  readonly type: string;
  readonly bytes: Buffer;
  /** Decodes the bytes by their byte-order mark or charset, else as UTF-8. */
  text(): string;
}

/** Reads bodies of other media types, for the operations whose `consumes` names one. It runs after the guards. */
export abstract class BodyDecoder extends Extension {
  /** Such as `application/xml` or `text/*`. */
  abstract readonly mediaTypes: readonly string[];
  /** The format has numbers and booleans of its own, as JSON has. Otherwise text is converted as in a form. */
  readonly typed?: boolean;
  /** Gives plain data, which is then bound and validated. An error that is no known problem becomes a 400. */
  abstract decode(body: EncodedBody, operation: Operation): unknown;
}

/** Chooses the status of a success. The first to give one decides. */
export abstract class StatusResolver extends Extension {
  abstract resolve(result: unknown, context: OperationContext): number | undefined;
}

/** Turns a result into a reply. The first that supports the result does; without one, it goes out as JSON. */
export abstract class Responder extends Extension {
  abstract supports(result: unknown, context: OperationContext): boolean;
  abstract respond(result: unknown, context: OperationContext, status: number): HttpReply | Promise<HttpReply>;
}

/** Writes results in one more media type, when an operation `produces` it and `Accept` chooses it. */
export abstract class MediaTypeResponder extends Responder {
  /** In lower case and without parameters, such as `application/xml`. */
  abstract readonly mediaType: string;

  supports(_result: unknown, _context: OperationContext): boolean {
    return true;
  }
}

/** Where an error came up. */
export interface ProblemContext {
  /** The `instance` of the reply, under which a 5xx is also logged. */
  readonly instance: string;
  readonly request: HttpRequest;
  /** Absent for an error outside a command route. */
  readonly operation?: Operation;
}

/** Turns an error into a problem. The first to give one decides; an error reporter looks and gives nothing. */
export abstract class ProblemTransformer extends Extension {
  abstract transform(error: unknown, context: ProblemContext): ProblemInit | undefined;
}

/** Writes problems in another format than RFC 9457, in replies and in the document. Only the first is used. */
export abstract class ProblemFormat extends Extension {
  /** A JSON media type, such as `application/vnd.error+json`. */
  abstract readonly mediaType: string;
  /** For the document: the schema of what `format` gives. Its `title` names the component. */
  abstract readonly schema: { readonly title: string; readonly [keyword: string]: unknown };
  /** Gives the reply's body. Boot calls it too, for the document's examples. */
  abstract format(problem: ProblemDetails): object;
}

/** The rest of an admitted request's way. */
export interface RemainingWork {
  /** Binds the command ahead of the interceptors, once. Rejects with the problem if it is not valid. */
  bind(): Promise<object>;
  /** The reply, not yet sent; an error has become its problem. Nothing, if a filter or a controller answered by itself. */
  reply(): Promise<HttpReply | undefined>;
}

/** What an `OperationExtension` adds to one operation. */
export interface OperationAdditions {
  /** These run before global guards and the command's own. */
  guards?: readonly CanActivate[];
  /** Runs around all that follows the guards. What it gives is sent. */
  aroundReply?: (context: OperationContext, rest: RemainingWork) => Promise<HttpReply | undefined>;
  /** Runs around the work on a valid command: the bus, or the operation's own controller. */
  aroundDispatch?: (request: HttpRequest, dispatch: () => unknown) => unknown;
  /** Feeds `@FromClaim`. */
  identity?: {
    claimsOf(request: HttpRequest): Readonly<Record<string, unknown>> | undefined;
    /** The error for a request that lacks a claim or a user that the command needs. */
    refuse(request: HttpRequest, detail: string): Error;
  };
  /** For the document: the problems that the additions can give. */
  problems?: readonly ProblemType[];
  /** For the document: OpenAPI's security requirements, and the schemes that they name. */
  security?: readonly Record<string, readonly string[]>[];
  securitySchemes?: Readonly<Record<string, object>>;
  /** For `command-api routes`: who may call it, in a few words. */
  access?: string;
  /**
   * For the document: an Operation Object that is published as it is, with the problems added. `components` and
   * `root` (`info`, `tags`, `servers`…) are for the whole document: give the same objects for all its operations.
   */
  openapi?: { operation: object; components?: object; root?: object };
  /** For the document: OpenAPI parameters that no field binds. */
  parameters?: readonly { name: string; in: 'query' | 'header' | 'cookie'; [keyword: string]: unknown }[];
}

/** Takes part in boot: adds to every operation, or declares operations of its own. The auth module is one. */
export abstract class OperationExtension extends Extension {
  /** The features that it gives to `Requires`. */
  readonly provides?: readonly string[];

  /**
   * Operations that are only known from options. Each class needs a handler, or a `controller`.
   * `handled` are the commands and queries that have a handler in this app.
   */
  operations?(handled: readonly Type[]): readonly SuppliedDeclaration[] | Promise<readonly SuppliedDeclaration[]>;

  /** Gives declarations to serve in place of this one. Each of another class needs a `controller`. */
  rewrite?(declaration: OperationDeclaration): readonly OperationDeclaration[] | undefined;

  /** Called once for each operation. An error that it throws is reported with the other boot errors. */
  extend?(operation: Operation): OperationAdditions | undefined;

  /** For `command-api purge`, which runs no lifecycle hook: deletes what has expired in a store outside the process. */
  purge?(): Promise<{ store: string; count: number } | undefined>;
}

/** An app's extensions, each kind in order of priority. */
export interface Extensions {
  readonly requestValidators: readonly RequestValidator[];
  readonly bodyDecoders: readonly BodyDecoder[];
  readonly statusResolvers: readonly StatusResolver[];
  readonly responders: readonly Responder[];
  readonly problemTransformers: readonly ProblemTransformer[];
  readonly problemFormat?: ProblemFormat;
  readonly operationExtensions: readonly OperationExtension[];
}

export function sortExtensions(found: readonly Extension[]): Extensions {
  const sorted = [...new Set(found)].sort((a, b) => (b.priority ?? 0) - (a.priority ?? 0));
  const all = <T>(kind: abstract new () => T): T[] => sorted.filter((it) => it instanceof kind) as T[];
  return {
    requestValidators: all(RequestValidator),
    bodyDecoders: all(BodyDecoder),
    statusResolvers: all(StatusResolver),
    responders: all(Responder),
    problemTransformers: all(ProblemTransformer),
    problemFormat: all(ProblemFormat)[0],
    operationExtensions: all(OperationExtension),
  };
}
