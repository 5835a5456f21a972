import type { Type } from '@nestjs/common';
import type { Class } from './class.js';
import type { ProblemType } from './problem.decorator.js';
import type { Agreement, Returns } from './returns.js';

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'OPTIONS' | 'HEAD';

/** What `Api.Get` and its siblings take after the path. */
export interface OperationOptions<R extends Returns = Returns> {
  /** Defaults to the class name in camel case, made unique. */
  operationId?: string;
  summary?: string;
  description?: string;
  deprecated?: boolean;
  /** Named examples of the request's body. */
  examples?: Readonly<Record<string, unknown>>;
  /** Merged into the operation in the document: `externalDocs`, `callbacks`, `x-…`. A class may stand for a schema. */
  openapi?: Readonly<Record<string, unknown>>;
  /** Defaults to the path's first fixed segment. */
  tags?: readonly string[];
  /** The status of a success. Without it: 201 for POST, 200 for the others, 204 when there is no result. */
  status?: number;
  /** The statuses that a `Reply` can choose from. Without `status`, the first is the default. */
  statuses?: readonly number[];
  /** Only the fields that this class declares go out. `[class]` is a list or a stream, `pageOf(class)` a page, `StreamableFile` a file. */
  returns?: R;
  /** A JSON reply is an object that holds the result under this key, as in `{"user":{"name":"Ada"}}`. */
  resultKey?: string;
  /** The class-transformer groups whose fields the result shows. */
  resultGroups?: readonly string[];
  /** The media types that `Accept` chooses from, the default first. Default: JSON. */
  produces?: string | readonly string[];
  /** Sends an `ETag` and answers 304: `true` hashes the body, and a name takes that field of the result as its version. */
  etag?: boolean | string;
  /** For the document: the headers that a `Reply` sets, each with its description. */
  replyHeaders?: Readonly<Record<string, string>>;
  /** The problems that the handler can give: `@Problem` errors, `HttpException` classes, or plain descriptions. */
  throws?: readonly (Class | ProblemType)[];
  /** The media types that the body may have. Default: JSON, or a multipart form where a field is a file. */
  consumes?: readonly string[];
  /** The JSON body is an object that holds the fields under this key, as in `{"user":{"name":"Ada"}}`. */
  bodyKey?: string;
  /** A subclass of `CommandController` that gets the bound, valid command in place of the bus. */
  controller?: Type<{ handle(command: never, context: never): unknown }>;
  /** The class-validator groups to apply, in place of the module's. */
  groups?: readonly string[];
  /** The API version, as `@Controller({ version })` takes it. */
  version?: string | symbol | readonly (string | symbol)[];
}

/** An operation as it was written, before boot reads it. */
export interface OperationDeclaration {
  readonly message: Class;
  readonly method: Method;
  readonly path: string;
  readonly options?: OperationOptions;
}

const declared = new WeakMap<Class, OperationDeclaration[]>();

/** Decorated classes that no app has served yet. Boot warns about them, since nothing else would reveal them. */
export const unservedClasses = new Set<Class>();

/** Classes that name their own controller. They need no handler, so no handler leads to them. */
export const ownControllerClasses = new Set<Class>();

export const declarationsOf = (type: Class): readonly OperationDeclaration[] => declared.get(type) ?? [];

type OperationDecorator = <const R extends Returns = never>(
  path: string,
  options?: OperationOptions<R>,
) => <C extends Class>(target: C & Agreement<C['prototype'], R>) => void;

const operation =
  (method: Method): OperationDecorator =>
  (path, options) =>
  (message) => {
    // Decorators run from the bottom up; keep the order in which they were written.
    declared.set(message, [{ message, method, path, options }, ...declarationsOf(message)]);
    unservedClasses.add(message);
    if (options?.controller) ownControllerClasses.add(message);
  };

/**
 * Serves a command or query class at a route.
 *
 * @example
 * \@Api.Post('/teams/{teamId}/projects', { returns: ProjectView })
 * class CreateProject extends Command<ProjectView> {}
 */
export const Api = {
  Get: operation('GET'),
  Post: operation('POST'),
  Put: operation('PUT'),
  Patch: operation('PATCH'),
  Delete: operation('DELETE'),
  Options: operation('OPTIONS'),
  Head: operation('HEAD'),
} as const;
