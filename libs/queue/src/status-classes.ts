import type { Type } from '@nestjs/common';
import { ApiProperty, type ApiPropertyOptions } from '@nestjs/swagger';
import { FromPath, type OperationDeclaration } from '../../core/src/index.js';
import { JOB_STATES } from './job-format.js';
import type { QueuedOptions } from './queued.decorator.js';

/** The body of a 202. */
export class AcceptedJob {
  @ApiProperty({ type: String, format: 'uuid' }) id!: string;
  @ApiProperty({ type: String, enum: JOB_STATES }) state!: string;
}

class JobStatus extends AcceptedJob {
  @ApiProperty({ type: 'integer', description: 'The runs that have begun.' }) attempts!: number;
  @ApiProperty({ type: Number, minimum: 0, maximum: 100, description: 'In percent.' }) progress!: number;
  @ApiProperty({ type: Date }) acceptedAt!: Date;
  @ApiProperty({ type: Date, required: false }) finishedAt?: Date;
  @ApiProperty({
    type: Object,
    additionalProperties: true,
    required: false,
    description: 'Problem details, once it has failed.',
  })
  problem?: object;
}

export type JobStatusFields = JobStatus & { result?: unknown };

const named = <T extends Type>(name: string, type: T): T => Object.defineProperty(type, 'name', { value: name });

/** What the status route of one command returns. */
export function statusClassOf({ message, options }: OperationDeclaration): Type {
  const type = named(`${message.name}Job`, class extends JobStatus {});
  const shape = options?.returns ? { type: options.returns } : { oneOf: [{}] };
  const result = { ...shape, required: false, description: 'The result, once it has succeeded.' };
  ApiProperty(result as ApiPropertyOptions)(type.prototype, 'result');
  return type;
}

/** What describes the command's own work or reply. All else may decide who is let in, and so goes to the status route. */
const NOT_ACCESS =
  /^(design:|THROTTLER:|__(command|query|interceptors)__|swagger\/(?!apiUseTags|apiSecurity|apiExclude)|command-api:(queued|idempotent|parameter-sources))/;

/** A class with the access rules of `type`, ancestor by ancestor, and none of its fields. */
function withAccessOf(type: object): Type {
  if (type === Function.prototype) return class {};
  const copy = class extends withAccessOf(Object.getPrototypeOf(type)) {};
  for (const key of Reflect.getOwnMetadataKeys(type).filter((it) => !NOT_ACCESS.test(String(it)))) {
    Reflect.defineMetadata(key, Reflect.getOwnMetadata(key, type), copy);
  }
  return copy;
}

/** The query behind the status route of one command. */
export function statusQueryOf({ message }: OperationDeclaration, path: string, { statusGuards }: QueuedOptions): Type {
  const type = named(`Get${message.name}Job`, withAccessOf(message));
  if (statusGuards) Reflect.defineMetadata('__guards__', statusGuards, type);
  for (const [, name] of path.matchAll(/\{([^}]+)\}/g)) {
    FromPath(name)(type.prototype, name);
    ApiProperty({ type: String })(type.prototype, name);
  }
  return type;
}
