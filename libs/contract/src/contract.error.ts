/** A document that cannot be used. The message gives the file, the place and the cause. */
export class ContractError extends Error {
  override readonly name = 'ContractError';
}
