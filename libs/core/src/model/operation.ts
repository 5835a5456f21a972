import type { Method, OperationOptions } from '../declare/api.decorator.js';
import type { Class } from '../declare/class.js';
import type { ProblemType } from '../declare/problem.decorator.js';
import type { Source } from '../declare/source.decorators.js';
import type { OperationModel } from './operation-model.js';
import type { Field, ObjectShape, Shape } from './shape.js';

/** What boot read from one `Api` decorator and its class. Binding, replies and the document read only this. */
export interface Operation {
  readonly operationId: string;
  readonly method: Method;
  /** The template, as in `/teams/{teamId}`, without the app's prefix or version. */
  readonly path: string;
  /** The command or query class. */
  readonly message: Class;
  readonly shape: ObjectShape;
  readonly inputs: readonly Input[];
  /** The media types that its body may have. */
  readonly consumes: readonly string[];
  readonly returns?: Shape;
  readonly problems: readonly ProblemType[];
  readonly options: Readonly<OperationOptions>;
  /** Present where an extension, and not the class, says what it takes and gives. */
  readonly model?: OperationModel;
}

/** A field of the command, with the one place that can set it. */
export interface Input {
  readonly field: Field;
  readonly source: Source;
  /** The field is the body, not a member of it. */
  readonly wholeBody?: boolean;
}

export const sendsBody = (method: Method): boolean => method === 'POST' || method === 'PUT' || method === 'PATCH';

/** Whether a body is read and judged, be it only to refuse it. */
export const readsBody = ({ method, inputs }: Operation): boolean =>
  sendsBody(method) || inputs.some(({ source }) => source === 'body');

export { successStatusOf } from './replies.js';

export const emptyResultIsNotFound = ({ method, returns, options }: Operation): boolean =>
  (returns ?? options.returns) !== undefined && (method === 'GET' || method === 'HEAD');
