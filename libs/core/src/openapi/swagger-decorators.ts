import { STATUS_CODES } from 'node:http';
import type { Class } from '../declare/class.js';
import type { ClassSchemas } from './class-schemas.js';
import { defined, type Json, mapValues, merged, pickBy } from './objects.js';
import { type OperationObject, parameterKeyOf, withChanges, withMedia } from './operation-object.js';

const PARAMETER_NOTES = /^(description|deprecated|examples?|allowEmptyValue|allowReserved|x-.*)$/;

interface Callback {
  name: string;
  callbackUrl: string;
  method: string;
  requestBody: { type: unknown };
  expectedResponse: { status: number; description?: string };
}

/** Reads Swagger's decorators on a command class. They add to what the model says, where Swagger would replace it. */
export class SwaggerDecorators {
  /** What Swagger writes by itself. */
  readonly leftOver = { parameters: [] as Json[], responses: {} as Json, models: new Set<Class>() };

  constructor(
    private readonly message: Class,
    private readonly classes: ClassSchemas,
  ) {}

  applyTo(ours: OperationObject): OperationObject {
    const declared = [...this.list('apiHeaders'), ...this.list('apiParameters')];
    const { summary, tags = [], operationId: _, ...changes } = this.read<Json>('apiOperation') ?? {};
    const allTags = [...new Set([ours.tags ?? [], this.list('apiUseTags'), tags].flat())];
    const described = defined({
      ...ours,
      ...this.read<Json>('apiExtension'),
      summary: summary || ours.summary,
      tags: allTags.length > 0 ? allTags : undefined,
      parameters: this.parameters(
        ours.parameters,
        declared.filter((it) => it.in !== 'body'),
      ),
      requestBody: this.body(
        ours.requestBody,
        declared.find((it) => it.in === 'body'),
      ),
      responses: this.responses(ours.responses),
      security: this.security(ours.security),
      callbacks: this.callbacks(),
    });
    return withChanges(described as OperationObject, changes);
  }

  private parameters(ours: Json[], declared: Json[]): Json[] {
    const byKey = new Map(ours.map((it) => [parameterKeyOf(it), it]));
    for (const theirs of declared) {
      const known = byKey.get(parameterKeyOf(theirs));
      const notes = pickBy(theirs, (_, key) => PARAMETER_NOTES.test(key));
      const schema = known?.schema && { ...(theirs.schema as Json), ...(known.schema as Json) };
      if (known) byKey.set(parameterKeyOf(theirs), merged(known, { ...notes, schema }));
      else this.leftOver.parameters.push(theirs);
    }
    return [...byKey.values()];
  }

  private body(ours: Json | undefined, theirs: Json | undefined): Json | undefined {
    if (!theirs) return ours;
    const { description, examples, encoding, required } = theirs;
    // `String` is what `@ApiBody` records when it is given no type.
    const schema = ours && theirs.type === String ? theirs.schema : this.schemaOf(theirs);
    const body = ours ?? { required, content: this.contentFor('apiConsumes') };
    return withMedia(merged(body, { description }), { schema, examples, encoding });
  }

  private responses(ours: OperationObject['responses']): OperationObject['responses'] {
    const responses = { ...ours };
    for (const [status, theirs] of Object.entries(this.read<Record<string, Json>>('apiResponse') ?? {})) {
      if (theirs.standardSchema) this.leftOver.responses[status] = theirs;
      const known = ours[status] ?? { description: STATUS_CODES[status] ?? 'Any other reply' };
      const { description, headers, links, content, example, examples } = theirs;
      const schema = this.schemaOf(theirs);
      const typed = schema && mapValues(this.contentFor('apiProduces'), () => ({ schema }));
      const changes = { description: description || undefined, headers, links, content: content ?? typed };
      const response = merged(known, { ...changes, ...pickBy(theirs, (_, key) => key.startsWith('x-')) });
      if (example ?? examples) response.content ??= this.contentFor('apiProduces');
      responses[status] = withMedia(response, { example, examples });
    }
    return responses;
  }

  /** A guard of the user's own runs beside ours, so its scheme is needed on top of what we enforce. */
  private security(enforced: readonly Json[] | undefined): readonly Json[] | undefined {
    const isNew = (requirement: Json): boolean =>
      !enforced?.some((ours) => Object.keys(requirement).every((scheme) => scheme in ours));
    const added = this.list('apiSecurity').filter(isNew);
    if (added.length === 0) return enforced;
    return enforced?.length ? enforced.flatMap((ours) => added.map((theirs) => ({ ...theirs, ...ours }))) : added;
  }

  private callbacks(): Json | undefined {
    return this.read<Callback[]>('apiCallbacks')?.reduce<Json>((all, callback) => {
      const { status, description = 'The callback is accepted.' } = callback.expectedResponse;
      const content = { 'application/json': { schema: this.schemaOf(callback.requestBody) } };
      const operation = { requestBody: { required: true, content }, responses: { [status]: { description } } };
      return merged(all, {
        [callback.name]: { [callback.callbackUrl]: { [callback.method.toLowerCase()]: operation } },
      });
    }, {});
  }

  private schemaOf({ schema, type, isArray, nullable }: Json): Json | undefined {
    const stated = schema ?? (type && this.classes.ofSwaggerType(isArray ? [type] : type, this.leftOver.models));
    return (stated && nullable ? { ...stated, nullable } : stated) as Json | undefined;
  }

  private contentFor(key: 'apiConsumes' | 'apiProduces'): Json {
    return Object.fromEntries((this.read<string[]>(key) ?? ['application/json']).map((type) => [type, {}]));
  }

  private read<T>(key: string): T | undefined {
    return Reflect.getMetadata(`swagger/${key}`, this.message);
  }

  private list(key: string): Json[] {
    return this.read<Json[]>(key) ?? [];
  }
}
