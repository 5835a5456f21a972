import { ContractError } from '../../../contract/src/contract.error.js';
import { CliError, defineCommand, usageError } from '../cli-command.js';

export const generate = defineCommand({
  name: 'generate',
  summary: 'Write the typed classes and result types of an OpenAPI document, for ContractModule.',
  argument: { name: 'DOCUMENT', help: 'Swagger 2.0, OpenAPI 3.0 or 3.1, as YAML or JSON.', required: true },
  options: {
    out: { value: 'DIR', help: 'The folder for the code. Required.' },
    handlers: { help: 'Add a skeleton for each handler that has no file yet.' },
    name: { value: 'NAME', help: "The contract's name, where an app's documents share an operationId." },
    'allow-origin': { value: 'ORIGINS', help: 'The origins that a $ref may fetch from, with commas between them.' },
  },
  async run({ out, handlers, name, 'allow-origin': origins }, document) {
    if (!out) throw usageError('--out is missing. See: command-api generate --help');
    const generator = await import('../../../contract/src/generate/generate.js');
    try {
      const options = { out, handlers, contract: name, allowOrigins: origins?.split(',') };
      const { operations, written } = await generator.generate(document!, options);
      const count = `${operations} ${operations === 1 ? 'operation' : 'operations'}`;
      return [...written.map((path) => `Wrote ${path}`), `${out} is up to date, with ${count}.\n`].join('\n');
    } catch (error) {
      throw error instanceof ContractError ? new CliError(error.message) : error;
    }
  },
});
