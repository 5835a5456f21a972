import { Requires } from '../../core/src/index.js';

/** What `@Tool` takes. */
export interface ToolOptions {
  /** For the agent, in place of the operation's summary and description. */
  description?: string;
  /** In place of what the method implies: PUT, PATCH and DELETE are destructive, and POST is not. */
  destructive?: boolean;
  /** In place of what the method implies, as for a search by POST. */
  readOnly?: boolean;
  /** The `@FromHeader` fields that the agent may set, by header name. Others come from the MCP request's own headers. */
  headers?: readonly string[];
  /** Set it to `false` if an interceptor reshapes results: a client refuses one that does not fit. Default `true`. */
  outputSchema?: boolean;
}

export const MCP_FEATURE = 'mcp';
const TOOL = 'command-api:tool';

/** Offers the operation to agents as an MCP tool, named by its `operationId`. */
export function Tool(options: ToolOptions = {}): ClassDecorator {
  return (target) => {
    Reflect.defineMetadata(TOOL, { target, options }, target);
    Requires(MCP_FEATURE, "@Tool needs McpModule. Add McpModule.forRoot() to the app's imports.")(target as never);
  };
}

/** A class that has only taken the mark over, such as a queued command's status route, is a tool with no options. */
export function toolOptionsOf(type: object): ToolOptions | undefined {
  const mark: { target: object; options: ToolOptions } | undefined = Reflect.getOwnMetadata(TOOL, type);
  return mark && (mark.target === type ? mark.options : {});
}
