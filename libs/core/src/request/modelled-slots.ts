import type { JsonSchema } from '../declare/matches-schema.decorator.js';
import { JsonSchemaGuide } from '../model/json-schema-guide.js';
import type { OperationModel, SentRequest } from '../model/operation-model.js';
import type { Input } from '../model/operation.js';
import type { Settings } from '../options.js';
import { type BindingRun, Refused } from './binding-run.js';
import { checkDepth } from './json-body.js';
import type { Slot } from './binding-steps.js';
import type { RequestParts } from './request-parts.js';
import { fromText } from './schema-converter.js';
import { nestedValueIn, valueIn } from './text-pairs.js';

/** Binds the inputs of an `OperationModel`, which reads all of a request at once. */
export class ModelledSlots {
  private readonly guides = new WeakMap<object, JsonSchemaGuide>();

  constructor(
    private readonly model: OperationModel,
    private readonly settings: Settings,
  ) {}

  readonly valuesOf = (parts: RequestParts, run: BindingRun): Readonly<Record<string, unknown>> =>
    (parts.modelled ??= this.model.read(this.sentRequestOf(parts, run)));

  /** Nothing, for a field from the token. */
  slotOf({ field, source, wholeBody }: Input): Slot<RequestParts> | undefined {
    if (source === 'claim' || source === 'user') return undefined;
    return {
      // The model reports what is missing. The class's constraints apply to what is there.
      field: { ...field, required: false },
      step: wholeBody ? undefined : field.name,
      sourceIn: () => source,
      take: (parts, run) => {
        const values = this.valuesOf(parts, run);
        return run.faults.length > 0 ? new Refused() : values[field.property];
      },
    };
  }

  private sentRequestOf(parts: RequestParts, run: BindingRun): SentRequest {
    const { params, headers } = parts.request;
    return {
      headers,
      body: parts.body,
      bodyIsText: parts.bodyMode === 'text',
      refusesUnknownKeys: this.settings.unknownKeys === 'refuse',
      keysIn: (source) =>
        source === 'query' || source === 'cookie'
          ? [...(source === 'query' ? parts.query : parts.cookies).keys()]
          : Object.keys(source === 'path' ? params : headers),
      textIn: (source, name) => {
        if (source === 'path') return params[name];
        if (source === 'header') return parts.header(name.toLowerCase());
        return source === 'query' ? nestedValueIn(parts.query, name) : valueIn(parts.cookies, name);
      },
      convert: (source, text, schema, root) => {
        checkDepth(text, run.limits.depth);
        if (!this.guides.has(schema)) this.guides.set(schema, new JsonSchemaGuide(root as JsonSchema, [schema]));
        run.source = source;
        return fromText(text, this.guides.get(schema)!, run);
      },
      report: (source, path, complaint) => {
        run.report(complaint, source, path);
        return !run.isFull;
      },
    };
  }
}
