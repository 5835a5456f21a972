import type { SchemaIssue } from '../declare/matches-schema.decorator.js';
import type { PathStep } from '../problem/violations-exception.js';

/** An issue in the terms of a violation. `steps` lead on from the field. */
export interface SchemaFault {
  readonly steps: readonly PathStep[];
  readonly type: string;
  readonly title: string;
  readonly parameters?: Record<string, unknown>;
  /** Keys that a strict object has no place for. Each is a violation of its own. */
  readonly unknownKeys?: readonly string[];
}

type Named = Pick<SchemaFault, 'type' | 'parameters'>;
type Details = Record<string, unknown>;

const FORMATS: Record<string, string> = { email: 'isEmail', uuid: 'isUuid', url: 'isUrl', regex: 'matches' };
const TYPES: Record<string, string> = {
  string: 'isString',
  number: 'isNumber',
  int: 'isInt',
  integer: 'isInt',
  boolean: 'isBoolean',
  array: 'isArray',
  object: 'isObject',
  record: 'isObject',
};

function bound(side: 'min' | 'max', sort: unknown, limit: unknown): Named {
  const sized = { string: `${side}Length`, array: side === 'min' ? 'arrayMinSize' : 'arrayMaxSize' }[String(sort)];
  return { type: sized ?? side, parameters: { [side]: typeof limit === 'bigint' ? String(limit) : limit } };
}

/** The name that class-validator has for the same fault, where the issue is one of zod's or valibot's. */
function nameOf(issue: Details): Named {
  const code = String(issue.code ?? issue.type ?? 'invalid');
  const sort = Array.isArray(issue.input) ? 'array' : typeof issue.input;
  switch (code) {
    case 'too_small':
      return bound('min', issue.origin, issue.minimum);
    case 'too_big':
      return bound('max', issue.origin, issue.maximum);
    case 'min_length':
    case 'min_value':
      return bound('min', sort, issue.requirement);
    case 'max_length':
    case 'max_value':
      return bound('max', sort, issue.requirement);
    case 'invalid_type':
      return { type: TYPES[String(issue.expected)] ?? code };
    case 'invalid_format':
      return { type: FORMATS[String(issue.format)] ?? String(issue.format) };
    case 'check':
    case 'partial_check':
      return { type: 'custom' };
    case 'invalid_value':
    case 'picklist':
    case 'enum':
      return { type: 'isIn' };
    default:
      return { type: FORMATS[code] ?? TYPES[code] ?? code };
  }
}

/** Valibot and ArkType end a message with the value, and a refused value is never sent back. */
function withoutValue({ message, received, actual }: Details & SchemaIssue): string {
  const endings = [` but received ${received}`, `: Received ${received}`, ` (was ${actual})`];
  const ending = endings.find((candidate) => message.endsWith(candidate));
  return ending ? message.slice(0, -ending.length) : message;
}

export function faultOf(issue: SchemaIssue): SchemaFault {
  const steps = Array.from(issue.path ?? [], (segment) => {
    const key = typeof segment === 'object' ? segment.key : segment;
    return typeof key === 'number' ? key : String(key);
  });
  const details = issue as Details & SchemaIssue;
  const fault = { steps, title: withoutValue(details), ...nameOf(details) };
  if (details.code === 'unrecognized_keys') return { ...fault, unknownKeys: details.keys as string[] };
  const isUnknownKey = details.type === 'strict_object' && details.expected === 'never';
  return isUnknownKey ? { ...fault, steps: steps.slice(0, -1), unknownKeys: [String(steps.at(-1))] } : fault;
}
