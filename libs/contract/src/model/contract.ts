import type { LoadedDocument } from '../document/load-document.js';
import type { MediaType, OperationObject, Parameter, Place, Schema, SecurityRequirement } from '../document/openapi.js';
import type { Schemas } from '../schema/schemas.js';

/** One document, read into what the server and the generator both work from. */
export interface Contract extends LoadedDocument {
  readonly schemas: Schemas;
  readonly operations: readonly ContractOperation[];
}

export interface ContractOperation {
  /** The operationId, or `route` where there is none. */
  readonly id: string;
  /** As in `GET /pets/{id}`, with the path as the document has it. */
  readonly route: string;
  readonly method: 'GET' | 'PUT' | 'POST' | 'DELETE' | 'OPTIONS' | 'HEAD' | 'PATCH';
  readonly path: string;
  /** From the nearest `servers`. */
  readonly basePath: string;
  /** With the parameters of its path. */
  readonly object: OperationObject;
  readonly security: readonly SecurityRequirement[];
  readonly fields: readonly ContractField[];
  readonly body?: Body;
  readonly successes: readonly Success[];
}

/** A field of the operation's command. */
export interface ContractField {
  readonly property: string;
  /** The name on the wire. */
  readonly name: string;
  readonly in: Place | 'body';
  /** A field of the body is one property of it, all of it, or the properties that have no name. */
  readonly takes?: 'property' | 'whole' | 'others';
  readonly schema: Schema;
  /** Whether a request must have it. */
  readonly required: boolean;
  /** Whether the handler can count on it, as it can with a default. */
  readonly isAlwaysSet: boolean;
  readonly file?: 'one' | 'many';
  readonly description?: string;
  readonly parameter?: Parameter;
}

export type BodyKind = 'json' | 'urlencoded' | 'multipart' | 'text' | 'bytes';

export interface BodyVariant extends MediaType {
  /** In lower case, without parameters. It may be a range, such as `image/*`. */
  readonly mediaType: string;
  readonly kind: BodyKind;
  readonly schema: Schema;
}

export interface Body {
  readonly required: boolean;
  /** Those that can be read. Never empty. */
  readonly variants: readonly BodyVariant[];
}

export interface Success {
  readonly status: number;
  /** The media types that it has, the one that is sent by default first. */
  readonly mediaTypes: readonly string[];
  readonly hasHeaders: boolean;
  /** Absent where there is no content. */
  readonly content?: { readonly kind: 'json' | 'text' | 'bytes'; readonly schema: Schema };
}
