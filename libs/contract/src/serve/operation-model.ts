import { StreamableFile } from '@nestjs/common';
import type { OperationModel, OperationOptions, Shape } from '../../../core/src/index.js';
import type { Schema } from '../document/openapi.js';
import type { ContractField, ContractOperation } from '../model/contract.js';
import { essenceOf, isJson } from '../model/media-types.js';
import { RequestReader } from '../request/request-reader.js';
import { styledParameter } from '../request/styled-values.js';
import { separatorOf } from '../request/styles.js';
import { ResultFilter } from '../schema/result-filter.js';
import { standalone } from '../schema/standalone.js';
import { ValueReader } from '../schema/value-reader.js';
import type { ServedContract } from './loaded-contracts.js';

type Input = OperationModel['inputs'][number];

const QUERY_STYLES = { ',': 'csv', ' ': 'ssv', '\t': 'tsv', '|': 'pipes' } as const;

/** Says in core's terms what one document's operations take and give. */
export class OperationModels {
  private readonly results: ResultFilter;

  /** `responderTypes` are the media types that the app's own responders write. */
  constructor(
    private readonly contract: ServedContract,
    private readonly responderTypes: readonly string[],
  ) {
    this.results = new ResultFilter(contract.plans);
  }

  modelOf(operation: ContractOperation, credentials: readonly string[]): OperationModel {
    const { fields, successes, body } = operation;
    const [{ content }] = successes;
    let reader: RequestReader | undefined;
    return {
      inputs: fields.map((field) => this.inputOf(field, operation)),
      consumes: body?.variants.map(({ mediaType }) => mediaType) ?? ['application/json'],
      returns: content?.kind === 'json' ? this.resultShapeOf(content.schema) : undefined,
      read: (sent) => (reader ??= new RequestReader(this.contract, operation, credentials)).read(sent),
      filter: (result, free, status) => {
        const declared = (successes.find((it) => it.status === status) ?? successes[0]).content;
        if (declared?.kind === 'json') return this.results.keepDeclared(declared.schema, result, free);
        return declared && result;
      },
    };
  }

  optionsOf({ object, successes }: ContractOperation): OperationOptions {
    const { summary, description, deprecated, tags } = object;
    const [{ status, content, mediaTypes }] = successes;
    const statuses = successes.map((success) => success.status);
    const canWrite = (type: string): boolean =>
      content!.kind !== 'json' || isJson(type) || this.responderTypes.includes(type);
    return {
      summary,
      description,
      deprecated,
      tags,
      // Without `status`, no result is a 204.
      status: statuses.includes(204) ? undefined : status,
      statuses,
      ...(content && { produces: mediaTypes.filter(canWrite) }),
      ...(content && content.kind !== 'json' && { returns: content.kind === 'text' ? String : StreamableFile }),
    };
  }

  private inputOf(field: ContractField, { body }: ContractOperation): Input {
    const { property, name, in: source, required, takes, file, description } = field;
    const separator = source === 'query' && separatorOf(styledParameter(field, this.contract.schemas));
    const isText = takes === 'whole' && body!.variants[0].kind === 'text';
    const from = { source, style: QUERY_STYLES[separator as ','], file: file && {} };
    const shape: Shape = file ? fileShapeOf(field, body!) : isText ? { kind: 'string' } : this.shapeOf(field.schema);
    const annotations = description ? { description } : {};
    const plain = { nullable: false, bound: true, sent: true, rules: [], conditions: [] };
    return {
      source,
      wholeBody: takes === 'whole',
      field: { ...plain, property, name, from, shape, required, annotations },
    };
  }

  /** As a list, a result may be streamed. */
  private resultShapeOf(schema: Schema): Shape {
    const { schemas } = this.contract;
    const isList = schemas.typesOf(schema).join() === 'array' && !schemas.keyword(schema, 'prefixItems');
    return isList ? { kind: 'list', item: this.shapeOf(schemas.itemsOf(schema)) } : this.shapeOf(schema);
  }

  /** Its JSON Schema is written only when asked for, since each would copy much of a large document. */
  private shapeOf(schema: Schema): Shape {
    const { schemas, plans } = this.contract;
    return {
      kind: 'schema',
      optional: false,
      nullable: false,
      get input() {
        return standalone(schema, schemas, 'readOnly');
      },
      get output() {
        return standalone(schema, schemas, 'writeOnly');
      },
      validate(given) {
        const issues: { message: string; path: readonly PropertyKey[] }[] = [];
        const reader = new ValueReader(plans, ({ message }, path) => !issues.push({ message, path: [...path] }), false);
        const value = reader.read(schema, given, []);
        return issues.length > 0 ? { issues } : { value };
      },
    };
  }
}

function fileShapeOf(
  { name, file, takes }: ContractField,
  { variants }: NonNullable<ContractOperation['body']>,
): Shape {
  const stated = variants.find(({ kind }) => kind === 'multipart')?.encoding?.[name]?.contentType;
  const types = takes === 'whole' ? undefined : stated?.split(',').map(essenceOf);
  // "Any bytes" is what a document says where it means no demand on the type.
  const one = {
    kind: 'file',
    asBuffer: false,
    types: types?.includes('application/octet-stream') ? undefined : types,
  } as const;
  return file === 'many' ? { kind: 'list', item: one } : { ...one, maxCount: 1 };
}
