import type { Schema } from './rule-keywords.js';

const problemMembers = {
  type: { type: 'string', format: 'uri-reference', description: 'Names the kind of problem.' },
  title: { type: 'string' },
  status: { type: 'integer' },
  detail: { type: 'string' },
  instance: { type: 'string', format: 'uri-reference', description: 'Names this occurrence, in the logs too.' },
  traceId: { type: 'string', description: 'The OpenTelemetry trace, where there is one.' },
};
const required = ['type', 'title', 'status', 'instance'];

export const PROBLEM_SCHEMAS: Record<string, Schema> = {
  ProblemDetails: {
    type: 'object',
    description: 'An error, as RFC 9457 has it.',
    properties: problemMembers,
    required,
  },
  Violation: {
    type: 'object',
    properties: {
      in: { type: 'string', enum: ['body', 'path', 'query', 'header', 'cookie'] },
      propertyPath: { type: 'string', example: 'lines[0].quantity' },
      pointer: { type: 'string', description: 'A JSON Pointer into the body.', example: '#/lines/0/quantity' },
      type: { type: 'string', description: 'The name of the constraint.', example: 'min' },
      title: { type: 'string', example: 'quantity must not be less than 1' },
      parameters: { type: 'object', additionalProperties: true, example: { min: 1 } },
    },
    required: ['in', 'propertyPath', 'type', 'title'],
  },
  ProblemDetailsInvalidRequestBody: {
    type: 'object',
    description: 'A request that is not valid. One that could not be read at all has no violations.',
    properties: { ...problemMembers, violations: { type: 'array', items: { $ref: '#/components/schemas/Violation' } } },
    required,
  },
};
