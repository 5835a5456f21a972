import type { Type } from '@nestjs/common';
import type { DocumentBuilder, OpenAPIObject, SwaggerDocumentOptions } from '@nestjs/swagger';
import type { Returns } from '../declare/returns.js';
import type { View } from './view.js';

/** What `createApiDocument` takes. The members of OpenAPI's `info` stand at the top: `title`, `version`, `contact`, `license`… */
export interface ApiDocumentOptions
  extends Partial<OpenAPIObject['info']>, Pick<OpenAPIObject, 'servers' | 'externalDocs' | 'security'>, View {
  /** The version of OpenAPI. Default `'3.1'`. */
  openapi?: '3.1' | '3.0';
  /** Keeps only the operations that match each of the given lists. */
  include?: {
    /** A path takes all below it too. Write it as the document does, with the app's prefix. */
    paths?: readonly (string | RegExp)[];
    tags?: readonly string[];
    /** The modules that list the handlers or controllers. */
    modules?: readonly Type[];
  };
  /** Describes tags, and fixes their order. */
  tags?: readonly { name: string; description?: string; externalDocs?: { url: string; description?: string } }[];
  /** Becomes `x-tagGroups`: the tags under each heading. */
  tagGroups?: Readonly<Record<string, readonly string[]>>;
  /** Reusable `responses`, `parameters`, `securitySchemes` and so on. A class may stand for a schema. */
  components?: Readonly<Record<string, Readonly<Record<string, object>>>>;
  /** Each is a Path Item Object, or the class that is posted as JSON. */
  webhooks?: Readonly<Record<string, Returns | object>>;
  /** For all else that `DocumentBuilder` can say. */
  configure?: (builder: DocumentBuilder) => unknown;
  /** Passed to `SwaggerModule.createDocument`. */
  scan?: SwaggerDocumentOptions;
  /** Vendor extensions, at the document's root. */
  [extension: `x-${string}`]: unknown;
}

const INFO = ['title', 'summary', 'description', 'termsOfService', 'contact', 'license', 'version'];
const OTHERS =
  'openapi area includeUndocumented include servers externalDocs security tags tagGroups components webhooks configure scan';

export const isInfo = (option: string): boolean => INFO.includes(option);

/** A misspelt `include` or `area` would publish more than was meant. */
export function checkOptions(options: ApiDocumentOptions): void {
  const check = (given: object, known: string[], prefix = ''): void => {
    const unknown = Object.keys(given).find((key) => !known.includes(key) && !key.startsWith('x-'));
    if (unknown) throw new TypeError(`API docs have no option ${prefix}${unknown}. Use one of ${known.join(', ')}.`);
  };
  check(options, [...INFO, ...OTHERS.split(' ')]);
  check(options.include ?? {}, ['paths', 'tags', 'modules'], 'include.');
  for (const [name, list] of Object.entries(options.include ?? {})) {
    if (list === undefined || (Array.isArray(list) && list.length > 0)) continue;
    throw new TypeError(`The option include.${name} of API docs must be a list with at least one entry.`);
  }
  if (!['3.1', '3.0', undefined].includes(options.openapi)) {
    throw new TypeError(`The option openapi of API docs must be '3.1' or '3.0'.`);
  }
}
