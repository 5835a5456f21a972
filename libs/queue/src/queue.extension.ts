import { type Operation, type OperationDeclaration, OperationExtension, objectsIn } from '../../core/src/index.js';
import { refuseUnknownOptions } from '../../support/src/index.js';
import { jsonTypeOf, returnsFile } from '../../support/src/json-results.js';
import { RETRY_OPTIONS, retrySettingsOf } from './queue-options.js';
import { QueuedOperation, type QueueParts } from './queued-operation.js';
import { QUEUE_FEATURE, queuedOptionsOf } from './queued.decorator.js';

/** Turns the declaration of each queued command into its two routes. */
export class QueueExtension extends OperationExtension {
  override readonly provides = [QUEUE_FEATURE];
  readonly queued: QueuedOperation[] = [];

  constructor(private readonly parts: QueueParts) {
    super();
  }

  override rewrite(declaration: OperationDeclaration): readonly OperationDeclaration[] | undefined {
    const own = queuedOptionsOf(declaration.message);
    if (!own) return undefined;
    const { method, options } = declaration;
    if (['GET', 'HEAD', 'OPTIONS'].includes(method))
      throw new Error(`a ${method} cannot be queued. Use POST, or remove @Queued.`);
    if (options?.controller)
      throw new Error('a worker has no request to give its "controller". Remove that, or @Queued.');
    if (returnsFile(declaration)) throw new Error('a job cannot hold a file. Store it, and return its id.');
    if (!jsonTypeOf(declaration)) {
      throw new Error(
        'the result of a job is shown as JSON, which it does not produce. Remove "produces", or @Queued.',
      );
    }
    refuseUnknownOptions('@Queued', own, [...RETRY_OPTIONS, 'statusGuards']);
    const retries = retrySettingsOf('@Queued', own, this.parts.settings.retries);
    const queued = new QueuedOperation(declaration, own, retries, this.parts);
    this.queued.push(queued);
    return queued.declarations;
  }

  override extend({ message, shape }: Operation): undefined {
    if (!queuedOptionsOf(message)) return;
    const fields = [...objectsIn(shape)].flatMap((object) => object.fields);
    const file = fields.find(({ shape }) => (shape.kind === 'list' ? shape.item : shape).kind === 'file');
    if (file)
      throw new Error(`the upload "${file.property}" cannot be queued. Store the file first, and queue its id.`);
  }
}
