import { BoundedMap, type MaybeAsync } from '../../../support/src/index.js';
import { type Extensions, MediaTypeResponder, type OperationContext } from '../extensions.js';
import type { Operation } from '../model/operation.js';
import { mediaTypesOf, statedMediaTypesOf } from '../model/replies.js';
import { ProblemException } from '../problem/problem-exception.js';
import { setHeaders } from '../platform/http-messages.js';
import { withEarlierLists } from './reply-headers.js';

/** Gives the media type to answer in, or throws the 406. */
export type Negotiate = (context: OperationContext) => MaybeAsync<string>;

const REMEMBERED_HEADERS = 64;
/** No type of ours has parameters, yet clients add a charset, and Nest's versioning has its own. */
const PARAMETERS = /;\s*(?!q\s*=)[\w.-]+\s*=\s*("[^"]*"|[^;,]*)/gi;
const JSON_DIALECT = /application\/[\w.+-]{1,127}\+json/gi;

/** Whether `Accept` can be refused. The document asks this too. */
export function negotiates(operation: Operation, responders: Extensions['responders']): boolean {
  // A responder without a media type could answer in any.
  const isJsonOnly = operation.returns !== undefined && responders.every((it) => it instanceof MediaTypeResponder);
  const isStated = statedMediaTypesOf(operation) !== undefined;
  return (isStated || isJsonOnly) && !mediaTypesOf(operation).some((type) => type.includes('*'));
}

export function negotiatorOf(operation: Operation, { responders }: Extensions): Negotiate {
  const types = mediaTypesOf(operation);
  const [usual] = types;
  if (!negotiates(operation, responders)) return () => usual;

  const isStated = statedMediaTypesOf(operation) !== undefined;
  const chosen = new BoundedMap<string, string>(REMEMBERED_HEADERS);
  const choose = async (header: string): Promise<string> => {
    const { default: Negotiator } = await import('negotiator');
    const accept = (isStated ? header : header.replace(JSON_DIALECT, usual)).replace(PARAMETERS, '');
    const type = new Negotiator({ headers: { accept } }).mediaType(types);
    if (type) return chosen.set(header, type);
    throw new ProblemException({ status: 406, detail: `This operation answers in ${types.join(', ')}.` });
  };

  return ({ request: { headers }, response }) => {
    if (types.length > 1) setHeaders(response, withEarlierLists({ vary: 'Accept' }, response));
    const { accept } = headers;
    return !accept || accept === '*/*' || accept === usual ? usual : (chosen.get(accept) ?? choose(accept));
  };
}
