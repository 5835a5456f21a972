import { Ajv2020 } from 'ajv/dist/2020.js';
import { createApiDocument } from 'nest-command-api';
import { expectValid } from '../document/support.js';

/** The app's 3.1 document, once an independent validator has accepted it as 3.1 and as 3.0. */
export async function validDocumentOf({ app }) {
  await expectValid(createApiDocument(app, { title: 'Test', openapi: '3.0' }), '3.0');
  const document: any = createApiDocument(app, { title: 'Test' });
  await expectValid(document, '3.1');
  return document;
}

/** The schema of a body, with a reference at its top followed. */
export function bodySchemaOf(document, line, type = 'application/json') {
  const [method, path] = line.split(' ');
  const { schema } = document.paths[path][method.toLowerCase()].requestBody.content[type];
  return schema.$ref ? document.components.schemas[schema.$ref.split('/').at(-1)] : schema;
}

/** Whether the document allows a JSON body. */
export const allows = (document, line, body) =>
  new Ajv2020({ strict: false, validateFormats: false }).validate(
    { ...bodySchemaOf(document, line), components: document.components },
    body,
  );

export const faultsOf = (reply) => reply.json.violations?.map(({ propertyPath, type }) => `${propertyPath} ${type}`);
