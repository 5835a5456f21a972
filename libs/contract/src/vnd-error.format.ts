import { Injectable } from '@nestjs/common';
import { type ProblemDetails, ProblemFormat } from '../../core/src/index.js';

const message = { type: 'string' };

/**
 * Answers errors as `application/vnd.error+json`. List it in the `providers` of any module.
 * The `logref` is the reference under which a failure is logged.
 */
@Injectable()
export class VndErrorFormat extends ProblemFormat {
  readonly mediaType = 'application/vnd.error+json';

  readonly schema: ProblemFormat['schema'] = {
    title: 'VndError',
    type: 'object',
    required: ['message', 'logref'],
    properties: {
      message,
      logref: { type: 'string', description: 'Names this occurrence, in the logs too.' },
      total: { type: 'integer', description: 'The number of embedded errors.' },
      _embedded: {
        type: 'object',
        properties: {
          errors: {
            type: 'array',
            items: {
              type: 'object',
              required: ['message', 'path'],
              properties: {
                message,
                path: { type: 'string', description: 'A JSON Pointer into the body, or to a parameter by its name.' },
                in: { type: 'string', enum: ['body', 'path', 'query', 'header', 'cookie'] },
              },
            },
          },
        },
      },
      _links: {
        type: 'object',
        properties: { help: { type: 'object', required: ['href'], properties: { href: { type: 'string' } } } },
      },
    },
  };

  format({ type, title, status, detail, instance, violations, ...members }: ProblemDetails): object {
    const errors = violations?.map((violation) => ({
      message: violation.title,
      path: violation.pointer ? decodeURIComponent(violation.pointer.slice(1)) : `/${violation.propertyPath}`,
      in: violation.in,
    }));
    return {
      ...members,
      message: errors ? title : (detail ?? title),
      logref: instance,
      ...(errors && { total: errors.length, _embedded: { errors } }),
      _links: { help: { href: type } },
    };
  }
}
