import { type INestApplication, Logger } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { isObject } from '../../../support/src/index.js';
import { toJson } from '../response/json.js';
import { ApiDescriber } from './api-describer.js';
import { type Description, withComponents } from './description.js';
import { type ApiDocumentOptions, checkOptions, isInfo } from './document-options.js';
import { type Document, downgraded, looseEndsOf, makeIdsUnique, narrowed } from './document-parts.js';
import { defined, type Json, mapValues, pickBy } from './objects.js';
import { withCommandRoutes } from './placement.js';
import { replaceSchemas } from './schema-walk.js';
import { upgradeSchema } from './upgrade.js';

/**
 * Gives the app's OpenAPI document, with its commands and its controllers, without serving it.
 * Call it once the app has its prefix and versioning.
 */
export function createApiDocument(app: INestApplication, options: ApiDocumentOptions = {}): OpenAPIObject {
  checkOptions(options);
  const { include, scan } = options;
  const whole = app.get(ApiDescriber).during(options, (description) => {
    const config = configOf(options, description);
    const scanning = { ...scan, ...(include?.modules && { include: [...include.modules] }) };
    const scanned = SwaggerModule.createDocument(app, { ...config, openapi: '3.1.0' }, scanning);
    const filled = withCommandRoutes(scanned as unknown as Document, description, options);
    return { version: config.openapi, document: withSchemas(filled, description) };
  });

  const document: Document = JSON.parse(toJson(include ? narrowed(whole.document, include) : whole.document));
  replaceSchemas(document, upgradeSchema);
  makeIdsUnique(document);
  for (const looseEnd of looseEndsOf(document)) new Logger('CommandApi').warn(looseEnd);
  return ((options.openapi ?? whole.version).startsWith('3.0') ? downgraded(document) : document) as never;
}

/** The options win over `configure`, and that over what extensions say. */
function configOf(options: ApiDocumentOptions, { root, routes, classes }: Description): Omit<OpenAPIObject, 'paths'> {
  const builder = new DocumentBuilder().setOpenAPIVersion('3.1.0').setVersion('');
  options.configure?.(builder);
  const built = builder.build();
  const { servers, externalDocs, security, tagGroups, webhooks, components } = options;
  const isSaid = (value: unknown): boolean => Boolean(value) && Object.keys(value as object).length > 0;

  const info = pickBy(options, (value, key) => isInfo(key) && value !== undefined);
  const tags = [options.tags, built.tags, root.tags].flatMap((list) => (list as { name: string }[] | undefined) ?? []);
  const securitySchemes = Object.assign({}, ...[...routes.keys()].map(({ additions }) => additions.securitySchemes));
  const given = classes.within(defined({ components, webhooks: webhooks && mapValues(webhooks, pathItemOf) }));
  const allComponents = [root.components, built.components, given.components] as Json[];
  return {
    ...built,
    ...root,
    ...pickBy(built, isSaid),
    ...pickBy(options, (_, key) => key.startsWith('x-')),
    ...defined({ servers, externalDocs, security, webhooks: given.webhooks }),
    ...(tagGroups && { 'x-tagGroups': Object.entries(tagGroups).map(([name, tags]) => ({ name, tags })) }),
    info: { title: 'API', version: '1.0.0', ...(root.info as Json), ...pickBy(built.info, isSaid), ...info },
    tags: tags.filter((tag, at) => tags.findIndex(({ name }) => name === tag.name) === at),
    components: allComponents.reduce((all, added) => withComponents(all, added), { securitySchemes }),
  };
}

function pathItemOf(webhook: unknown): unknown {
  if (isObject(webhook)) return webhook;
  const requestBody = { required: true, content: { 'application/json': { schema: webhook } } };
  return { post: { requestBody, responses: { '2XX': { description: 'The event is accepted.' } } } };
}

/** Adds our schemas that the document uses, and sorts all by name. */
function withSchemas(document: Document, { components, routes }: Description): Document {
  const used = components.usedBy([document, [...routes.values()].map(({ extras }) => extras)]);
  const all = {
    ...Object.fromEntries(used.map((it) => [it, components.schemas.get(it)])),
    ...document.components.schemas,
  };
  const schemas = Object.fromEntries(Object.entries(all).sort(([a], [b]) => (a < b ? -1 : 1)));
  const { openapi, info, components: others, ...rest } = document;
  return { openapi, info, ...rest, components: { ...others, schemas } };
}
