import { STATUS_CODES } from 'node:http';
import type { ProblemType } from '../declare/problem.decorator.js';
import type { Extensions, OperationAdditions } from '../extensions.js';
import { emptyResultIsNotFound, type Operation, readsBody } from '../model/operation.js';
import type { Settings } from '../options.js';
import { detailsOf } from '../problem/problem-details.js';
import { UNABLE_TO_MAP } from '../problem/problem-exception.js';
import { PROBLEM_MEDIA_TYPE } from '../problem/problem-writer.js';
import { VALIDATION_FAILED } from '../problem/violations-exception.js';
import { negotiates } from '../response/negotiation.js';
import { SCHEMA_PATH } from './components.js';
import type { Schema } from './rule-keywords.js';
import type { Schemas } from './schemas.js';
import { successesOf } from './successes.js';

export type Responses = Record<string, Schema>;

/** What decides an operation's problems, beside the operation. */
export interface Circumstances {
  readonly settings: Settings;
  readonly responders: Extensions['responders'];
}

const stock = (status: number): ProblemType => ({ status, title: STATUS_CODES[status]! });

export function responsesOf(
  operation: Operation,
  additions: OperationAdditions,
  schemas: Schemas,
  app: Circumstances,
): Responses {
  const problems = problemsOf(operation, additions, app);
  // An operation that is published as it is has its own successes.
  const successes = additions.openapi ? {} : successesOf(operation, schemas);
  return { ...successes, ...failuresOf(problems, schemas, app.settings) };
}

function problemsOf(
  operation: Operation,
  additions: OperationAdditions,
  { settings, responders }: Circumstances,
): ProblemType[] {
  const { inputs, message } = operation;
  const isFromToken = ({ source }: (typeof inputs)[number]): boolean => source === 'claim' || source === 'user';
  const validates = settings.unknownKeys === 'refuse' || inputs.some((input) => !isFromToken(input));
  return [
    validates && { status: settings.validation.status, title: VALIDATION_FAILED },
    (readsBody(operation) || inputs.some(({ source }) => source === 'path')) && UNABLE_TO_MAP,
    ...(readsBody(operation) ? [stock(413), stock(415)] : []),
    emptyResultIsNotFound(operation) && stock(404),
    negotiates(operation, responders) && stock(406),
    inputs.some(({ field }) => field.from?.ifMatch) && stock(412),
    inputs.some(({ field }) => field.from?.ifMatch === 'required') && stock(428),
    ...(additions.problems ?? []),
    inputs.some((input) => isFromToken(input) && input.field.required) && stock(401),
    Reflect.hasMetadata('__guards__', message) && stock(403),
    ...operation.problems,
    stock(500),
  ].filter((problem) => problem !== false);
}

function failuresOf(problems: readonly ProblemType[], schemas: Schemas, settings: Settings): Responses {
  const { enabled, typeBase } = settings.problems;
  const { format, schema } = schemas.problems ?? {};
  const statuses = [...new Set(problems.map(({ status }) => status))];
  const responseOf = (status: number): Schema => {
    const kinds = new Map(problems.filter((it) => it.status === status).map((it) => [it.title, it]));
    const description = [...kinds]
      .map(([title, it]) => (it.description ? `${title}: ${it.description}` : title))
      .join('; ');
    if (!enabled) return { description, content: { 'application/json': { schema: { type: 'object' } } } };
    const name = kinds.has(VALIDATION_FAILED) ? 'ProblemDetailsInvalidRequestBody' : 'ProblemDetails';
    const exampleOf = (problem: ProblemType): Schema => {
      const instance = 'urn:uuid:00000000-0000-4000-8000-000000000000';
      const details = detailsOf({ status, title: problem.title, type: problem.type }, instance, typeBase);
      return { value: format ? format.format(details) : details };
    };
    const examples = Object.fromEntries([...kinds].map(([title, problem]) => [title, exampleOf(problem)]));
    const media = { schema: schema ?? { $ref: SCHEMA_PATH + name }, examples };
    return { description, content: { [format?.mediaType ?? PROBLEM_MEDIA_TYPE]: media } };
  };
  return Object.fromEntries(statuses.map((status) => [status, responseOf(status)]));
}
