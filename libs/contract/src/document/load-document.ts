import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isObject } from '../../../support/src/index.js';
import type { DocumentSource } from '../contract-options.js';
import { ContractError } from '../contract.error.js';
import { type Bundle, Bundler } from './bundler.js';
import { checkDocument, type Version } from './check.js';
import { FileSet, Unavailable } from './file-set.js';
import type { OpenApiDocument } from './openapi.js';
import { References } from './references.js';
import { SourceFile, type Yaml } from './source-file.js';
import { restoreUnquotedText } from './unquoted.js';
import { upgrade } from './upgrade.js';

/** A valid document in one piece, as OpenAPI 3.1. */
export interface LoadedDocument extends Pick<Bundle, 'schemaTitles' | 'error'> {
  /** As messages name it. */
  readonly file: string;
  readonly document: OpenApiDocument;
}

export async function loadDocument(
  source: DocumentSource,
  allowOrigins: readonly string[] = [],
): Promise<LoadedDocument> {
  const notOrigin = allowOrigins.find((origin) => !/^https?:/.test(origin) || !URL.canParse(origin));
  if (notOrigin !== undefined) throw new ContractError(`"${notOrigin}" is no origin. Write it as https://example.com.`);
  const yaml = await import('js-yaml');
  const files = new FileSet(yaml, allowOrigins);
  const root = await files.run(() => rootOf(source, files, yaml));
  const version = versionOf(root);
  const bundle = await files.run(() => new Bundler(root, new References(files)).bundle());
  restoreUnquotedText(bundle);
  await checkDocument(bundle, version);
  return { ...bundle, file: root.name, document: await upgrade(bundle, version) };
}

function rootOf(source: DocumentSource, files: FileSet, yaml: Yaml): SourceFile {
  if (typeof source !== 'string' && !(source instanceof URL)) {
    return new SourceFile(yaml, pathToFileURL(resolve('(document)')), 'The document', source);
  }
  const isUrl = source instanceof URL || /^(https?|file):\/\//.test(source);
  try {
    return files.get(isUrl ? new URL(source) : pathToFileURL(source));
  } catch (error) {
    throw error instanceof Unavailable ? new ContractError(`${error.message}.`) : error;
  }
}

function versionOf(root: SourceFile): Version {
  const { openapi, swagger } = isObject(root.content) ? root.content : ({} as Record<string, undefined>);
  const version = openapi ?? swagger;
  if (version === undefined) throw root.error([], 'this is no OpenAPI document: it has no "openapi" or "swagger" key.');
  if (/^2(\.0)?$/.test(String(swagger))) return '2.0';
  if (/^3($|\.0\b)/.test(String(openapi))) return '3.0';
  if (/^3\.1\b/.test(String(openapi))) return '3.1';
  const key = openapi === undefined ? 'swagger' : 'openapi';
  throw root.error([key], `${key} ${version} is not supported. Use Swagger 2.0, OpenAPI 3.0 or OpenAPI 3.1.`);
}
