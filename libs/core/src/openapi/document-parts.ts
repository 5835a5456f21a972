import { isObject } from '../../../support/src/index.js';
import { schemasUsedBy } from './components.js';
import type { ApiDocumentOptions } from './document-options.js';
import { downgradeSchema } from './downgrade.js';
import { type Json, mapValues, pickBy } from './objects.js';
import { mapSchemas, referencesIn, targetOf } from './schema-walk.js';

export interface Document extends Json {
  info: Json;
  paths: Record<string, Json>;
  webhooks?: Record<string, Json>;
  security?: Json[];
  components: Record<string, Json>;
}

const isMethod = (key: string): boolean => /^(get|put|post|delete|options|head|patch|trace)$/.test(key);

const operationsOf = ({ paths, webhooks }: Document): Json[] =>
  [paths, webhooks ?? {}]
    .flatMap((items) => Object.values(items))
    .flatMap((item) => Object.values(pickBy(item, (_, key) => isMethod(key))) as Json[]);

/** The document with only the chosen paths and tags, and with no schema that the rest alone used. */
export function narrowed(document: Document, { paths, tags }: ApiDocumentOptions['include'] = {}): Document {
  const isChosenPath = (path: string): boolean =>
    paths?.some((it) =>
      typeof it === 'string' ? `${path}/`.startsWith(`/${it}/`.replace(/\/+/g, '/')) : path.search(it) >= 0,
    ) ?? true;
  const hasChosenTag = (operation: unknown): boolean =>
    tags?.some((tag) => (operation as { tags?: string[] }).tags?.includes(tag)) ?? true;
  const items = mapValues(document.paths, (item: Json) => pickBy(item, hasChosenTag));
  const kept = pickBy(items, (item, path) => isChosenPath(path) && Object.keys(item as Json).some(isMethod));

  const { schemas, ...others } = document.components;
  const rest = { ...document, paths: kept as Document['paths'], components: others };
  const used = new Set(schemasUsedBy(rest, new Map(Object.entries(schemas))));
  return { ...rest, components: { schemas: pickBy(schemas, (_, name) => used.has(name)), ...others } };
}

/** An operation with several versions stands at several paths. */
export function makeIdsUnique(document: Document): void {
  const operations = operationsOf(document).filter(({ operationId }) => operationId !== undefined);
  const taken = new Set(operations.map(({ operationId }) => operationId));
  const seen = new Set<unknown>();
  for (const operation of operations) {
    const id = operation.operationId;
    if (seen.has(id)) {
      for (let count = 2; taken.has(operation.operationId); count++) operation.operationId = `${id}_${count}`;
      taken.add(operation.operationId);
    }
    seen.add(id);
  }
}

/** What the document names but does not have, each with its cure. */
export function looseEndsOf(document: Document): string[] {
  const references = [...referencesIn(document)].filter((it) => it.startsWith('#/') && !targetOf(it, document));
  const schemes = new Set(requirementsOf(document).flatMap(Object.keys));
  return [
    ...references.map((it) => `The document has no ${it}. Add it to "components", or its class to @ApiExtraModels.`),
    ...[...schemes]
      .filter((name) => !document.components.securitySchemes?.[name])
      .map((name) => `The document has no security scheme "${name}". Add it to "components.securitySchemes".`),
  ];
}

const requirementsOf = (document: Document): Json[] =>
  [document, ...operationsOf(document)].flatMap(({ security }) => (security as Json[] | undefined) ?? []);

/** A 3.1 document as 3.0. */
export function downgraded(original: Document): Document {
  const resolve = (reference: string): unknown => targetOf(reference, original);
  const document: Document = structuredClone(mapSchemas(original, (schema) => downgradeSchema(schema, resolve)));
  // Only OAuth has scopes in 3.0. The 403 response still names them.
  for (const requirement of requirementsOf(document)) {
    for (const name of Object.keys(requirement)) {
      const scheme = document.components.securitySchemes?.[name];
      if (isObject(scheme) && scheme.type !== 'oauth2' && scheme.type !== 'openIdConnect') requirement[name] = [];
    }
  }
  const { webhooks, jsonSchemaDialect: _, ...rest } = document;
  delete rest.info.summary;
  delete (rest.info.license as Json | undefined)?.identifier;
  delete rest.components.pathItems;
  return { ...rest, openapi: '3.0.3', ...(webhooks && { 'x-webhooks': webhooks }) };
}
