import { MIMEType } from 'node:util';
import { JSON_TYPE } from '../model/media-types.js';
import { ProblemException } from '../problem/problem-exception.js';

/** A `Content-Type`, read. */
export interface MediaType {
  /** In lower case and without parameters. Empty where the header is absent or makes no sense. */
  readonly essence: string;
  readonly charset?: string;
  readonly boundary?: string;
}

const PLAIN_JSON: MediaType = { essence: JSON_TYPE };

export function mediaTypeOf(contentType = ''): MediaType {
  if (contentType === JSON_TYPE) return PLAIN_JSON;
  try {
    const { essence, params } = new MIMEType(contentType);
    return { essence, charset: params.get('charset') ?? undefined, boundary: params.get('boundary') ?? undefined };
  } catch {
    return { essence: '' };
  }
}

export const unsupportedMediaType = (consumes: readonly string[]): Error =>
  new ProblemException({ status: 415, detail: `The body must be sent with Content-Type: ${consumes.join(' or ')}.` });
