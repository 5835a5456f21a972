import { Problem } from '../../../core/src/index.js';

/** Why a token was refused. */
export type TokenFailureReason = 'not-found' | 'malformed' | 'invalid' | 'expired' | 'revoked';

/** One constraint that a token does not meet. The message never quotes the token. */
export interface TokenFailure {
  /** `format`, `key`, `signature`, `revocation`, `binding`, `check`, or the name of a claim. */
  readonly constraint: string;
  readonly message: string;
}

/** A token was refused. If its signature holds, `failures` lists every constraint that it fails. */
@Problem({ status: 401, title: 'Unauthorized', headers: () => ({ 'WWW-Authenticate': 'Bearer' }) })
export class TokenError extends Error {
  override readonly name = 'TokenError';

  constructor(
    readonly reason: TokenFailureReason,
    readonly failures: readonly TokenFailure[],
  ) {
    super(failures.map(({ message }) => message).join(' '));
  }
}

export function refusal(reason: TokenFailureReason, constraint: string, message: string): TokenError {
  return new TokenError(reason, [{ constraint, message }]);
}

export const malformedToken = (): TokenError => refusal('malformed', 'format', 'The token is not a well-formed JWT.');
