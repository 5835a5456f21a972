import { type Operation, OperationExtension } from '../../core/src/index.js';
import { refuseUnknownOptions } from '../../support/src/index.js';
import { isJson, jsonTypeOf } from '../../support/src/json-results.js';
import { MCP_FEATURE, toolOptionsOf } from './tool.decorator.js';

/** Stops the boot for an operation that cannot be a tool. */
export class McpExtension extends OperationExtension {
  override readonly provides = [MCP_FEATURE];

  override extend({ message, operationId, consumes, inputs, options }: Operation): undefined {
    const own = toolOptionsOf(message);
    if (!own) return;
    refuseUnknownOptions('@Tool', own, ['description', 'destructive', 'readOnly', 'headers', 'outputSchema']);
    if (!/^[\w.-]{1,128}$/.test(operationId)) {
      throw new Error(
        `"${operationId}" cannot name a tool. Give it an operationId of letters, digits, "_", "-" and ".".`,
      );
    }
    const takesFiles = inputs.some(
      ({ field: { shape } }) => (shape.kind === 'list' ? shape.item : shape).kind === 'file',
    );
    const takesJson = consumes.some(isJson) || !inputs.some(({ source }) => source === 'body');
    if (takesFiles || !takesJson || !jsonTypeOf({ message, options }))
      throw new Error('a tool takes and gives JSON, and no files. Remove @Tool.');
    const bound = inputs.filter(({ source }) => source === 'header').map(({ field }) => field.name.toLowerCase());
    const stray = own.headers?.find((name) => !bound.includes(name.toLowerCase()));
    if (stray) throw new Error(`@Tool offers the header ${stray}, which no field binds. Add @FromHeader('${stray}').`);
  }
}
