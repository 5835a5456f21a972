import type { ServedOperation } from '../../core/src/index.js';
import { LIST_SEPARATORS } from '../../support/src/index.js';
import type { ToolOptions } from './tool.decorator.js';

export type Schema = Record<string, unknown>;

/** One argument of a tool, and where it goes in the request. */
export interface ToolArgument {
  readonly name: string;
  readonly place: 'path' | 'query' | 'header' | 'body' | 'whole body';
  readonly wireName: string;
  readonly required: boolean;
  readonly schema: Schema;
  /** What joins the items of a list in text. Without one, the key is repeated. */
  readonly separator?: string;
}

/** Headers that belong to one call. Any other may be what a proxy or a client vouches for, so it needs the user's word. */
export const CALL_HEADERS = ['idempotency-key', 'if-match'];

/** The fields that a caller sets, side by side. Claims, the user and cookies come from the MCP request. */
export function argumentsOf(
  { operation, additions }: ServedOperation,
  schemas: readonly Schema[],
  options: ToolOptions,
): ToolArgument[] {
  const headers = [...CALL_HEADERS, ...(options.headers ?? []).map((name) => name.toLowerCase())];
  const isOffered = (source: string, name: string): boolean =>
    source === 'header' ? headers.includes(name.toLowerCase()) : ['path', 'query', 'body'].includes(source);

  const fields = operation.inputs.flatMap(({ field, source, wholeBody }, index): ToolArgument[] => {
    if (!isOffered(source, field.name)) return [];
    // A path and a body may both have an "id", but two properties cannot share a name.
    const isShared = operation.inputs.some((other) => other.field !== field && other.field.name === field.name);
    const argument = {
      name: isShared ? field.property : field.name,
      place: wholeBody ? 'whole body' : (source as ToolArgument['place']),
      wireName: field.name,
      required:
        source === 'path' || field.from?.ifMatch === 'required' || (field.required && field.conditions.length === 0),
      schema: schemas[index],
      separator: source === 'query' ? LIST_SEPARATORS[field.from?.style ?? 'form'] : ',',
    } as const;
    return [argument];
  });
  const added = (additions.parameters ?? [])
    .filter((parameter) => isOffered(parameter.in, parameter.name))
    .map(({ name, in: place, required, schema, description }) => ({
      name,
      place: place as ToolArgument['place'],
      wireName: name,
      required: required === true,
      schema: { ...(schema as Schema), description },
    }));
  return [...fields, ...added];
}
