import 'reflect-metadata';

export type { Duration } from '../../support/src/index.js';
export { type CommandApiAsyncOptions, CommandApiModule } from './command-api.module.js';
export { Api, type OperationDeclaration, type OperationOptions } from './declare/api.decorator.js';
export { Areas, OnOperation, Undocumented } from './declare/document.decorators.js';
export { CursorQuery, cursorPageOf, pageOf, PageQuery, type PageSizes } from './declare/pages.js';
export { type CompositeType, mapOf, unionOf } from './declare/composite-types.js';
export { MatchesSchema, type StandardSchema } from './declare/matches-schema.decorator.js';
export { Problem, type ProblemOptions, type ProblemType } from './declare/problem.decorator.js';
export { Requires } from './declare/requires.decorator.js';
export {
  type FileOptions,
  FromBody,
  FromClaim,
  FromCookie,
  FromFile,
  FromHeader,
  FromIfMatch,
  FromPath,
  FromQuery,
  FromUser,
} from './declare/source.decorators.js';
export { Upload } from './declare/upload.js';
export { ValueObject, type ValueObjectOptions } from './declare/value-object.decorator.js';
export {
  BodyDecoder,
  type EncodedBody,
  type HttpReply,
  type HttpRequest,
  MediaTypeResponder,
  type OperationAdditions,
  type OperationContext,
  OperationExtension,
  type ProblemContext,
  ProblemFormat,
  ProblemTransformer,
  type RemainingWork,
  RequestValidator,
  Responder,
  StatusResolver,
} from './extensions.js';
export type { Input, Operation } from './model/operation.js';
export type { OperationModel, SentRequest } from './model/operation-model.js';
export { problemTypeOf } from './model/operation-reader.js';
export { type Field, type ObjectShape, objectsIn, type Shape } from './model/shape.js';
export { createApiDocument } from './openapi/create-api-document.js';
export type { ApiDocumentOptions } from './openapi/document-options.js';
export type { CommandApiOptions } from './options.js';
export type { ProblemDetails } from './problem/problem-details.js';
export { ProblemException, type ProblemInit } from './problem/problem-exception.js';
export { type Violation, type ViolationInit, ViolationsException } from './problem/violations-exception.js';
export { abortable } from './result/abortable.js';
export { CursorPage, Page, type PageRequest } from './result/page.js';
export { Reply, type ReplyCookie, type ReplyDetails } from './result/reply.js';
export { ServerEvent, type ServerEventFields } from './result/server-event.js';
export { assertVersion, type Version, VersionMismatchError } from './result/version.js';
export { CommandController, type DispatchContext } from './routing/command.controller.js';
export { type ServedOperation, ServedOperations } from './routing/served-operations.js';
export { type ApiDocsOptions, setupApiDocs } from './setup-api-docs.js';
