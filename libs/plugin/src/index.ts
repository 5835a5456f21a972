import { createTransformer } from './builders/jest-transformer.js';

export type { JestOptions } from './builders/jest-transformer.js';
export { ReadonlyVisitor } from './builders/swc-visitor.js';
export { before } from './builders/tsc-transformer.js';
export { vitePlugin } from './builders/vite-plugin.js';
export type { PluginOptions, RunnerOptions } from './options.js';

/** What Jest loads when `transform` names this module. */
export default { createTransformer };
