import { isObject } from '../../../support/src/index.js';
import type { Class } from '../declare/class.js';
import { SCHEMA_PATH } from './components.js';
import type { DescribedRoute, Description, Route } from './description.js';
import { downgradeSchema } from './downgrade.js';
import { type Json, mapValues } from './objects.js';
import type { OperationObject } from './operation-object.js';
import type { Schema } from './rule-keywords.js';
import { mapSchemas, targetOf } from './schema-walk.js';
import { carrierOf } from './swagger-metadata.js';
import { upgradeSchema } from './upgrade.js';

export interface PlainRoute {
  readonly described: DescribedRoute;
  readonly carriers: readonly Class[];
}

/** The routes for a plain `SwaggerModule.createDocument`, which writes 3.0 and takes no components but schemas. */
export function plainRoutesOf({ routes, components, root }: Description): Map<Route, PlainRoute> {
  const resolve = (reference: string): unknown => components.schemas.get(reference.slice(SCHEMA_PATH.length));
  const convert = (schema: unknown): Schema => downgradeSchema(upgradeSchema(schema), resolve) as Schema;
  const carriers = new Map<string, Class>();
  const carrierFor = (name: string): Class =>
    carriers.get(name) ?? carriers.set(name, carrierOf(name, convert(components.schemas.get(name)))).get(name)!;

  // Swagger scans a module whole or not at all, so each schema needs carrying only once in it.
  const carried = new Map<object, Set<string>>();
  const plain = new Map<Route, PlainRoute>();
  for (const [route, described] of routes) {
    const { operation, additions, plan } = route;
    const group = Reflect.hasMetadata('swagger/apiIncludeEndpoint', operation.message) ? route : plan.module;
    if (!carried.has(group)) carried.set(group, new Set());
    const whole = additions.openapi ? (inlined(described.object, root) as OperationObject) : described.object;
    const object = mapSchemas(whole, convert);
    // Each version is a path of its own, and Swagger makes an id for each.
    if ([Reflect.getMetadata('__version__', plan.handler)].flat().length > 1) delete object.operationId;
    const used = components.usedBy([object, described.extras], carried.get(group));
    plain.set(route, { described: { ...described, object }, carriers: used.map(carrierFor) });
  }
  return plain;
}

function inlined(node: unknown, root: Json, within: readonly string[] = []): unknown {
  if (Array.isArray(node)) return node.map((item) => inlined(item, root, within));
  if (!isObject(node)) return node;
  const { $ref } = node;
  if (typeof $ref !== 'string') return mapValues(node, (member) => inlined(member, root, within));
  if ($ref.startsWith(SCHEMA_PATH)) return node;
  return within.includes($ref) ? {} : (inlined(targetOf($ref, root), root, [...within, $ref]) ?? node);
}
