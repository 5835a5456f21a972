import { StreamableFile } from '@nestjs/common';
import type { OperationDeclaration } from '../declare/api.decorator.js';
import { lineageOf } from '../declare/class.js';
import type { Operation } from './operation.js';

type Declared = Pick<Operation, 'message' | 'method' | 'options'>;

export const JSON_TYPE = 'application/json';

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

/** The media types of a success, the default first. */
export function mediaTypesOf(operation: Pick<Declared, 'options'>): string[] {
  const { produces = returnsFile(operation) ? 'application/octet-stream' : JSON_TYPE } = operation.options;
  return [produces].flat().map((type) => String(type).toLowerCase());
}

/** class-transformer's groups for the result, which Nest's `@SerializeOptions` can name too. */
export const resultGroupsOf = ({ message, options }: Pick<OperationDeclaration, 'message' | 'options'>): string[] => [
  ...(options?.resultGroups ?? Reflect.getMetadata('class_serializer:options', message)?.groups ?? []),
];
