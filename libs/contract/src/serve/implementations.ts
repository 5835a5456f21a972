import type { Type } from '@nestjs/common';
import { ContractError } from '../contract.error.js';
import { type Implementation, implementationsOf } from '../implements.decorator.js';
import type { ContractOperation } from '../model/contract.js';
import type { ServedContract } from './loaded-contracts.js';

interface Candidate {
  readonly contract: ServedContract;
  readonly operation: ContractOperation;
}

/** The class that stands for each operation, among those that have a handler. Throws all mistakes at once. */
export function matchImplementations(
  contracts: readonly ServedContract[],
  messages: readonly Type[],
): Map<ContractOperation, Type> {
  const byId = new Map<string, Candidate[]>();
  for (const contract of contracts) {
    for (const operation of contract.operations) {
      for (const id of new Set([operation.id, operation.route]))
        byId.set(id, [...(byId.get(id) ?? []), { contract, operation }]);
    }
  }

  const matched = new Map<ContractOperation, Type>();
  const mistakes: string[] = [];
  for (const message of messages) {
    for (const wanted of implementationsOf(message)) {
      const found = (byId.get(wanted.operationId) ?? []).filter(({ contract }) => isMeant(contract, wanted));
      const rival = found.length === 1 && matched.get(found[0].operation);
      if (found.length !== 1) mistakes.push(`${message.name}: ${explain(wanted, found, contracts)}`);
      else if (rival) mistakes.push(`${message.name}: ${rival.name} implements "${wanted.operationId}" too. Keep one.`);
      else matched.set(found[0].operation, message);
    }
  }
  for (const { file, operations } of contracts.filter(({ options }) => options.strict)) {
    for (const operation of operations.filter((it) => !matched.has(it))) {
      mistakes.push(`${file}: ${labelOf(operation)} has no handler. Add one, or drop the option "strict".`);
    }
  }
  if (mistakes.length > 0) throw new ContractError(['The contract cannot be served:', ...mistakes].join('\n  '));
  return matched;
}

export const labelOf = ({ id, route }: ContractOperation): string => (id === route ? route : `${id} (${route})`);

const isMeant = ({ name }: ServedContract, { contract = name }: Implementation): boolean => contract === name;

function explain(wanted: Implementation, found: readonly Candidate[], contracts: readonly ServedContract[]): string {
  const { operationId } = wanted;
  if (found.length > 1) {
    const files = found.map(({ contract }) => contract.file).join(' and ');
    const names = new Set(found.map(({ contract }) => contract.name));
    const naming = names.size < found.length ? 'Give each a "name" in a forRoot of its own, and add' : 'Add';
    return `"${operationId}" is in ${files}. ${naming} { contract: '${[...names][0]}' } to @Implements.`;
  }
  const meant = contracts.filter((contract) => isMeant(contract, wanted));
  if (meant.length === 0) {
    return `no document has the name "${wanted.contract}". Use ${contracts.map(({ name }) => name).join(' or ')}.`;
  }
  const loosely = (id: string): string => id.toLowerCase().replace(/[\s_-]|\{[^}]*\}/g, '');
  const similar = meant.flatMap(({ operations }) => operations).find(({ id }) => loosely(id) === loosely(operationId));
  const cure = similar
    ? `Did you mean "${similar.id}"?`
    : 'Give an operationId, or a method and a path, as in "GET /pets".';
  return `there is no operation "${operationId}" in ${meant.map(({ file }) => file).join(' or ')}. ${cure}`;
}
