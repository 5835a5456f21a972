import type { INestApplication } from '@nestjs/common';
import { type OpenAPIObject, type SwaggerCustomOptions, SwaggerModule } from '@nestjs/swagger';
import { createApiDocument } from './openapi/create-api-document.js';
import type { ApiDocumentOptions } from './openapi/document-options.js';
import { withStaticFiles } from './platform/static-files.js';

/** What `setupApiDocs` takes. */
export interface ApiDocsOptions extends ApiDocumentOptions {
  /** Where Swagger UI is served. The document is at that path with `-json` and `-yaml`. Default `docs`, or `docs/AREA`. */
  path?: string;
  /** Passed to `SwaggerModule.setup`. With `{ ui: false }`, only the document is served. */
  ui?: SwaggerCustomOptions;
}

/** Serves Swagger UI and the app's OpenAPI document, and gives that document. Call it before `app.listen`. */
export function setupApiDocs(app: INestApplication, options: ApiDocsOptions = {}): OpenAPIObject {
  const { area } = options;
  const { path = area ? `docs/${area}` : 'docs', ui, ...rest } = options;
  const document = createApiDocument(app, rest);
  const hasPages = ui?.ui ?? ui?.swaggerUiEnabled ?? true;
  // The command line watches this call, and tells documents apart by `area`.
  const settings = { customSiteTitle: document.info.title, ...ui, area };
  SwaggerModule.setup(path, hasPages ? withStaticFiles(app) : app, document, settings);
  return document;
}
