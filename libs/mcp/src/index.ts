export { McpModule, type McpOptions } from './mcp.module.js';
export { Tool, type ToolOptions } from './tool.decorator.js';
