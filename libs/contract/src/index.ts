export { type ContractAsyncOptions, ContractModule } from './contract.module.js';
export type { ContractOptions } from './contract-options.js';
export { Implements } from './implements.decorator.js';
export { VndErrorFormat } from './vnd-error.format.js';
