import type { INestApplication } from '@nestjs/common';
import {
  DocumentBuilder,
  type OpenAPIObject,
  type SwaggerCustomOptions,
  type SwaggerDocumentOptions,
  SwaggerModule,
} from '@nestjs/swagger';
import { upgradeSchemas } from './openapi/upgrade.js';
import { ServedOperations } from './routing/served-operations.js';

/** What `setupApiDocs` takes. The members of OpenAPI's `info` stand at the top: `title`, `version`, `contact`, `license`… */
export interface ApiDocsOptions extends Partial<OpenAPIObject['info']> {
  /** Where Swagger UI is served. The document is at that path with `-json` and `-yaml`. Default `docs`. */
  path?: string;
  /** For all else that `DocumentBuilder` can say. */
  configure?: (builder: DocumentBuilder) => unknown;
  /** Passed to `SwaggerModule.createDocument`. */
  scan?: SwaggerDocumentOptions;
  /** Passed to `SwaggerModule.setup`. */
  ui?: SwaggerCustomOptions;
}

/** Serves Swagger UI and the app's OpenAPI 3.1 document, and gives that document. Call it before `app.listen`. */
export function setupApiDocs(app: INestApplication, options: ApiDocsOptions = {}): OpenAPIObject {
  const { path = 'docs', ui, ...content } = options;
  const document = createApiDocument(app, content);
  SwaggerModule.setup(path, app, document, { customSiteTitle: document.info.title, ...ui });
  return document;
}

/** The app's OpenAPI 3.1 document, with nothing served. */
export function createApiDocument(
  app: INestApplication,
  options: Omit<ApiDocsOptions, 'path' | 'ui'> = {},
): OpenAPIObject {
  const { configure, scan, ...info } = options;
  const builder = new DocumentBuilder().setTitle('API').setOpenAPIVersion('3.1.0');
  configure?.(builder);
  const config = builder.build();
  const schemes = app.get(ServedOperations).all.map(({ additions }) => additions.securitySchemes);
  const securitySchemes = Object.assign({}, ...schemes, config.components?.securitySchemes);
  const scanned = SwaggerModule.createDocument(
    app,
    { ...config, info: { ...config.info, ...info }, components: { ...config.components, securitySchemes } },
    scan,
  );
  return upgradeSchemas(JSON.parse(JSON.stringify(scanned))) as OpenAPIObject;
}
