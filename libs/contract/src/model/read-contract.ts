import type { DocumentSource } from '../contract-options.js';
import { loadDocument, type LoadedDocument } from '../document/load-document.js';
import { METHODS, type OperationObject, type Parameter, type PathItem, type Server } from '../document/openapi.js';
import { Schemas } from '../schema/schemas.js';
import type { Contract, ContractOperation } from './contract.js';
import { fieldsOf } from './fields.js';
import { bodyOf, successesOf } from './media-types.js';

/** The specification says to ignore parameters for these headers. */
const IGNORED_HEADERS = ['accept', 'content-type', 'authorization'];

const PLACEHOLDER = /\{([^{}/]+)\}/g;

/** Tested on a path with U+FFFF for each placeholder. */
const UNROUTABLE = /[{}*?#\s]|\/:\w|\uFFFF{2}/;

export async function readContract(source: DocumentSource, allowOrigins?: readonly string[]): Promise<Contract> {
  const loaded = await loadDocument(source, allowOrigins);
  const { paths = {}, components } = loaded.document;
  const schemas = new Schemas(components?.schemas ?? {}, loaded.schemaTitles);
  const operations = new Map<string, ContractOperation>();
  for (const [path, item] of Object.entries(paths).filter(([key]) => key.startsWith('/'))) {
    if (UNROUTABLE.test(path.replace(PLACEHOLDER, '\uFFFF'))) {
      const cause = 'this path cannot be routed. Use fixed text and {placeholders}, with text between any two of them.';
      throw loaded.error(['paths', path], cause);
    }
    for (const method of METHODS.filter((it) => item[it])) {
      const operation = readOperation(loaded, schemas, path, method);
      const other = operations.get(operation.id);
      if (other) throw loaded.error(['paths', path, method, 'operationId'], `${other.route} has this operationId too.`);
      operations.set(operation.id, operation);
    }
  }
  return { ...loaded, schemas, operations: [...operations.values()] };
}

function readOperation(
  { document, error }: LoadedDocument,
  schemas: Schemas,
  path: string,
  key: (typeof METHODS)[number],
): ContractOperation {
  const item = document.paths![path];
  const own = item[key]!;
  const method = key.toUpperCase() as ContractOperation['method'];
  const route = `${method} ${path}`;
  const parameters = parametersOf(item, own);
  const security = own.security ?? document.security ?? [];
  const fail = (cause: string): never => {
    throw error(['paths', path, key], cause);
  };

  const placeholders = [...path.matchAll(PLACEHOLDER)].map(([, name]) => name);
  const inPath = parameters.filter((it) => it.in === 'path').map(({ name }) => name);
  for (const name of placeholders) if (!inPath.includes(name)) fail(`{${name}} has no parameter with "in: path".`);
  for (const name of inPath) if (!placeholders.includes(name)) fail(`the path has no {${name}} for that parameter.`);
  for (const name of security.flatMap(Object.keys)) {
    if (!Object.hasOwn(document.components?.securitySchemes ?? {}, name))
      fail(`the security scheme "${name}" is not defined.`);
  }

  // HTTP gives a body no meaning on these, and OpenAPI 3.0 says to ignore one.
  const body = method === 'GET' || method === 'HEAD' ? undefined : bodyOf(own, schemas);
  const bound = parameters.filter((it) => it.in !== 'header' || !IGNORED_HEADERS.includes(it.name.toLowerCase()));
  return {
    id: own.operationId || route,
    route,
    method,
    path,
    basePath: basePathOf(own.servers?.[0] ?? item.servers?.[0] ?? document.servers?.[0]),
    object: { summary: item.summary, description: item.description, ...own, parameters },
    security,
    fields: fieldsOf(bound, body, schemas),
    body,
    successes: successesOf(own, schemas),
  };
}

function parametersOf(item: PathItem, own: OperationObject): Parameter[] {
  const keyOf = (it: Parameter): string => `${it.in} ${it.in === 'header' ? it.name.toLowerCase() : it.name}`;
  return [...new Map([...(item.parameters ?? []), ...(own.parameters ?? [])].map((it) => [keyOf(it), it])).values()];
}

function basePathOf({ url, variables }: Server = { url: '' }): string {
  const filled = url.replace(/\{([^{}]*)\}/g, (whole, name: string) => variables?.[name]?.default ?? whole);
  // With no scheme, a first segment with a dot, a port or a placeholder is still a host.
  const path = filled.replace(/^([^/]*\/\/[^/]*|[^/]*[.:{][^/]*)/, '').replace(/[?#].*/, '');
  return path
    .split('/')
    .filter(Boolean)
    .map((segment) => `/${segment}`)
    .join('');
}
