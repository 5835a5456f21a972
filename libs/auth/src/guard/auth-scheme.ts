import type { HttpRequest } from '../../../core/src/index.js';
import type { Claims } from '../tokens/claims.js';

/** An OpenAPI Security Scheme Object, such as `{ type: 'apiKey', in: 'header', name: 'X-Api-Key' }`. */
export interface SecurityScheme {
  readonly type: 'apiKey' | 'http' | 'oauth2' | 'openIdConnect';
  readonly [member: string]: unknown;
}

/** Another way to authenticate, such as an API key. Extend it, list it as a provider, and name it in `@Schemes`. */
export abstract class AuthScheme {
  /** Its name in `@Schemes` and in the document. */
  abstract readonly name: string;
  abstract readonly securityScheme: SecurityScheme;
  /** What `WWW-Authenticate` offers for it, such as `Basic realm="api"`. */
  declare readonly challenge?: string;

  /** The caller's claims, under the same names as in a token. Undefined if the credentials are missing or wrong. */
  abstract authenticate(request: HttpRequest): Claims | undefined | Promise<Claims | undefined>;
}
