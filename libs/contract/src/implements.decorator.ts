import { Requires } from '../../core/src/index.js';

/** Which operation a class stands for. */
export interface Implementation {
  readonly operationId: string;
  readonly contract?: string;
}

const IMPLEMENTS = 'command-api:implements';

export const CONTRACT_FEATURE = 'contract';

/** A subclass stands for its parent's operations, unless it names its own. */
export const implementationsOf = (type: object): readonly Implementation[] =>
  Reflect.getMetadata(IMPLEMENTS, type) ?? [];

/**
 * Ties a command or query class to an operation of the app's contract, by its id, or as in `'GET /pets'`.
 * `contract` is the document's name, for an id that several documents have.
 *
 * @example
 * \@Implements('getPet')
 * class GetPet extends Query<Pet> {
 *   petId!: number;
 * }
 */
export function Implements(operationId: string, { contract }: { contract?: string } = {}): ClassDecorator {
  return (target) => {
    const own: Implementation[] = Reflect.getOwnMetadata(IMPLEMENTS, target) ?? [];
    Reflect.defineMetadata(IMPLEMENTS, [{ operationId, contract }, ...own], target);
    const cure = '@Implements needs its document. Import ContractModule.forRoot({ document }).';
    Requires(CONTRACT_FEATURE, cure, { givesRoute: true })(target);
  };
}
