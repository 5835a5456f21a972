const OPERATIONS_PER_RESOURCE = 5;
const PROPERTIES = 62;

const json = (schema: object): object => ({ content: { 'application/json': { schema } } });

/** About 8 kB of YAML for each operation. Its schemas refer to each other in cycles, and no two are alike. */
export function largeDocument(operations: number): object {
  const resources = operations / OPERATIONS_PER_RESOURCE;
  const ref = (name: string, at: number): object => ({ $ref: `#/components/schemas/${name}${at % resources}` });
  const paths: Record<string, object> = {};
  const schemas: Record<string, object> = {};
  for (let at = 0; at < resources; at++) {
    for (const name of ['Thing', 'Draft', 'Change', 'Detail']) {
      const links = { next: ref('Thing', at + 1), details: { type: 'array', items: ref('Detail', at * 7) } };
      schemas[name + at] = {
        type: 'object',
        required: ['field0'],
        properties: { ...propertiesOf(name, at), ...links },
      };
    }
    const operation = (verb: string, result: object, body?: string): object => ({
      operationId: `${verb}Thing${at}`,
      summary: `${verb} things of kind ${at}`,
      parameters: [{ name: 'limit', in: 'query', schema: { type: 'integer', maximum: 100 + at, default: 20 } }],
      ...(body && { requestBody: { required: true, ...json(ref(body, at)) } }),
      responses: { 200: { description: 'Done', ...json(result) } },
    });
    const thing = ref('Thing', at);
    paths[`/things${at}`] = {
      get: operation('list', { type: 'array', items: thing }),
      post: operation('create', thing, 'Draft'),
    };
    paths[`/things${at}/{id}`] = {
      parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'integer' } }],
      get: operation('get', thing),
      patch: operation('change', thing, 'Change'),
      delete: operation('remove', thing),
    };
  }
  return { openapi: '3.0.3', info: { title: 'Large', version: '1' }, paths, components: { schemas } };
}

function propertiesOf(name: string, at: number): object {
  const propertyOf = (index: number): object => ({
    description: `Field ${index} of the ${name} of kind ${at}, as the service last stored it.`,
    ...(index % 3 === 2
      ? { type: 'integer', minimum: 0, maximum: at * PROPERTIES + index }
      : { type: 'string', nullable: index % 3 === 1, maxLength: 10 + at * PROPERTIES + index }),
  });
  return Object.fromEntries(Array.from({ length: PROPERTIES }, (_, index) => [`field${index}`, propertyOf(index)]));
}
