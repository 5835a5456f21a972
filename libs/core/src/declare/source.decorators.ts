import { getMetadataStorage } from 'class-validator';
import type { Class } from './class.js';

/** How a list or an object is written in a query. `form` is a repeated key. */
export type QueryStyle = 'form' | 'csv' | 'ssv' | 'tsv' | 'pipes' | 'deepObject';

export type Source = 'path' | 'query' | 'header' | 'cookie' | 'body' | 'claim' | 'user';

export interface SourceDeclaration {
  readonly source: Source;
  readonly name?: string;
  readonly style?: QueryStyle;
  /** Whether the field is the body, or a member of it. Without it, the field's type decides. */
  readonly whole?: boolean;
  readonly file?: FileOptions;
  /** The header is `If-Match`, and holds a version. */
  readonly ifMatch?: 'required' | 'optional';
}

/** What `@FromFile` takes. */
export interface FileOptions {
  /** The name of the form's part. Defaults to the field's. */
  name?: string;
  /** Bytes in one file. Defaults to the module's `limits.fileSize`. */
  maxSize?: number;
  /** Files in an `Upload[]`. Defaults to the module's `limits.files`. */
  maxCount?: number;
  /** The media types that the client may state, such as `application/pdf` or `image/*`. */
  types?: readonly string[];
  /** The body is the file itself, with no form around it. */
  raw?: boolean;
}

/** Works on a property and on a constructor parameter. */
export type FieldDecorator = (target: object, property: string | symbol | undefined, index?: number) => void;

export const SOURCE_METADATA_TYPE = 'commandApiSource';
const PARAMETER_SOURCES = 'command-api:parameter-sources';

export const parameterSourcesOf = (type: Class): Readonly<Record<number, SourceDeclaration>> =>
  Reflect.getOwnMetadata(PARAMETER_SOURCES, type) ?? {};

function from(declaration: SourceDeclaration): FieldDecorator {
  return (target, property, index) => {
    if (typeof index === 'number') {
      const sources = { ...parameterSourcesOf(target as Class), [index]: declaration };
      return Reflect.defineMetadata(PARAMETER_SOURCES, sources, target);
    }
    // Kept in class-validator's storage because PartialType and its kin copy that.
    // A source lost on the way would let the body set a claim's field.
    getMetadataStorage().addValidationMetadata({
      type: SOURCE_METADATA_TYPE,
      target: target.constructor,
      propertyName: String(property),
      constraints: [declaration],
      always: true,
    } as Parameters<ReturnType<typeof getMetadataStorage>['addValidationMetadata']>[0]);
  };
}

/** Binds the field from the placeholder `name`, by default the field's own name. */
export const FromPath = (name?: string): FieldDecorator => from({ source: 'path', name });

/** Binds the field from the query string. */
export const FromQuery = (options: { name?: string; style?: QueryStyle } = {}): FieldDecorator =>
  from({ source: 'query', ...options });

/** Binds the field from a header, in any letter case. */
export const FromHeader = (name: string): FieldDecorator => from({ source: 'header', name });

/**
 * Binds the version that the client last saw, from `If-Match`. Without that header the answer is 428, unless
 * `required` is false. The field stays `undefined` where any version will do, as for `If-Match: *`.
 */
export const FromIfMatch = ({ required = true }: { required?: boolean } = {}): FieldDecorator =>
  from({ source: 'header', name: 'If-Match', ifMatch: required ? 'required' : 'optional' });

/** Binds the field from a cookie. */
export const FromCookie = (name: string): FieldDecorator => from({ source: 'cookie', name });

/** Binds the field from a claim of the verified token. Dots reach into nested claims. */
export const FromClaim = (name: string): FieldDecorator => from({ source: 'claim', name });

/** Puts the authenticated user, `request.user`, on the field as it is. */
export const FromUser = (): FieldDecorator => from({ source: 'user' });

/**
 * A list, map or object field takes the whole body. A scalar field is a member of the body, on DELETE too.
 * `whole` says otherwise.
 */
export const FromBody = ({ whole }: { whole?: boolean } = {}): FieldDecorator => from({ source: 'body', whole });

/** Binds an `Upload`, an `Upload[]` or a `Buffer` from a multipart form, or with `raw` from the body itself. */
export function FromFile(nameOrOptions: string | FileOptions = {}): FieldDecorator {
  const file = typeof nameOrOptions === 'string' ? { name: nameOrOptions } : nameOrOptions;
  return from({ source: 'body', name: file.name, whole: file.raw === true, file });
}
