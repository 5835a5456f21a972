import { checkOptions, type ContractOptions } from '../contract-options.js';
import type { Contract } from '../model/contract.js';
import { readContract } from '../model/read-contract.js';
import { loadAjv } from '../schema/ajv.js';
import { Plans } from '../schema/plans.js';

/** A contract, with the options that it is served under. */
export interface ServedContract extends Contract {
  readonly name: string;
  readonly options: ContractOptions;
  readonly plans: Plans;
}

/** The documents of one `ContractModule.forRoot`. */
export class LoadedContracts {
  private constructor(readonly all: readonly ServedContract[]) {}

  static async load(options: ContractOptions): Promise<LoadedContracts> {
    checkOptions(options);
    const all: ServedContract[] = [];
    for (const source of [options.document].flat()) {
      const contract = await readContract(source, options.allowOrigins);
      const name = options.name ?? contract.file.replace(/^.*[\\/]|\.(ya?ml|json)$/gi, '');
      all.push({ ...contract, name, options, plans: new Plans(contract.schemas, await loadAjv()) });
    }
    checkSchemeNames(options, all);
    return new LoadedContracts(all);
  }
}

function checkSchemeNames({ tokenSchemes = [] }: ContractOptions, contracts: readonly Contract[]): void {
  const known = contracts.flatMap(({ document }) => Object.keys(document.components?.securitySchemes ?? {}));
  const unknown = tokenSchemes.find((name) => !known.includes(name));
  if (unknown)
    throw new TypeError(`ContractModule: tokenSchemes names "${unknown}", which is no scheme of the document.`);
}
