import { StreamableFile } from '@nestjs/common';
import type { OperationDeclaration } from '../declare/api.decorator.js';
import { lineageOf } from '../declare/class.js';
import { pagingOf } from '../declare/pages.js';
import { BINARY_TYPE, JSON_TYPE } from './media-types.js';
import type { Operation } from './operation.js';
import { type Field, isScalar, type ListShape, type Shape } from './shape.js';

type Declared = Pick<Operation, 'message' | 'method' | 'options'>;

export const CSV_TYPE = 'text/csv';
export const NDJSON_TYPE = 'application/x-ndjson';
export const EVENT_STREAM_TYPE = 'text/event-stream';

export const successStatusOf = ({ method, options }: Omit<Declared, 'message'>): number =>
  options.status ?? options.statuses?.[0] ?? (method === 'POST' ? 201 : 200);

/** The status when there is no result. */
export const emptyStatusOf = ({ options }: Pick<Declared, 'options'>): number => options.status ?? 204;

export const isSuccess = (status: number): boolean => Number.isInteger(status) && status >= 200 && status <= 399;

export const isRedirect = (status: number): boolean => status >= 300 && status <= 399 && status !== 304;

export const allowsBody = (status: number): boolean => status !== 204 && status !== 205 && status !== 304;

/** The statuses that a result can choose from, the default first. Swagger's `@ApiResponse` declares one too. */
export function successStatusesOf(operation: Declared): number[] {
  const documented = Object.keys(Reflect.getMetadata('swagger/apiResponse', operation.message) ?? {}).map(Number);
  return [...new Set([successStatusOf(operation), ...(operation.options.statuses ?? []), ...documented])].filter(
    isSuccess,
  );
}

export const returnsFile = ({ options }: Pick<OperationDeclaration, 'options'>): boolean =>
  typeof options?.returns === 'function' && lineageOf(options.returns).includes(StreamableFile);

/** What `produces`, or Swagger's `@ApiProduces`, names. */
export function statedMediaTypesOf({ message, options }: Omit<Declared, 'method'>): string[] | undefined {
  const stated: unknown = options.produces ?? Reflect.getMetadata('swagger/apiProduces', message);
  return stated === undefined ? undefined : [...new Set([stated].flat().map((type) => String(type).toLowerCase()))];
}

/** The media types of a success, the default first. */
export const mediaTypesOf = (operation: Omit<Declared, 'method'>): string[] =>
  statedMediaTypesOf(operation) ?? [returnsFile(operation) ? BINARY_TYPE : JSON_TYPE];

/** What one row, line or event holds: an item of the list or the page, or else the whole result. */
export function itemShapeOf({ returns, options }: Operation): Shape | undefined {
  if (returns?.kind === 'object' && pagingOf(options.returns)) return (returns.fields[0].shape as ListShape).item;
  return returns?.kind === 'list' ? returns.item : returns;
}

/** Whether each value of an observable is an item. Otherwise its last value is the result, as in a controller. */
export const streamsObservables = (operation: Operation): boolean =>
  operation.returns
    ? operation.returns.kind === 'list'
    : mediaTypesOf(operation).some((type) => type === EVENT_STREAM_TYPE || type === NDJSON_TYPE);

/** The field of the result that `etag` names. */
export const versionFieldOf = ({ returns, options }: Operation): Field | undefined =>
  returns?.kind === 'object'
    ? returns.fields.find(({ property, sent, shape }) => property === options.etag && sent && isScalar(shape))
    : undefined;

/** class-transformer's groups for the result, which Nest's `@SerializeOptions` can name too. */
export const resultGroupsOf = ({ message, options }: Pick<OperationDeclaration, 'message' | 'options'>): string[] => [
  ...(options?.resultGroups ?? Reflect.getMetadata('class_serializer:options', message)?.groups ?? []),
];
