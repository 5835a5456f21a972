import { isDeepStrictEqual } from 'node:util';
import type { OperationAdditions } from '../../../core/src/index.js';
import { type Json, type OperationObject, SCHEMAS, type SecurityRequirement } from '../document/openapi.js';
import { type Kind, walk } from '../document/structure.js';
import type { ContractOperation } from '../model/contract.js';
import { uniqueName } from '../unique-name.js';
import type { ServedContract } from './loaded-contracts.js';

/** The schemas of the problems that are added. */
const OUR_SCHEMAS = ['ProblemDetails', 'ProblemDetailsInvalidRequestBody', 'Violation'];

type Published = NonNullable<OperationAdditions['openapi']> & { operation: OperationObject };

/** Writes an app's contracts for its one document, in which a name can mean only one thing. */
export class Publication {
  private readonly schemas = new Map<string, unknown>(OUR_SCHEMAS.map((name) => [name, undefined]));
  private readonly schemes = new Map<string, unknown>();
  private readonly ids = new Set<string>();

  /** Gives what to publish for each operation of the contract. */
  add({ document }: ServedContract): (operation: ContractOperation) => Published {
    // The paths are published with their base path, and `security` on each operation, since commands have their own.
    const {
      openapi,
      paths,
      servers,
      security,
      components: { schemas = {}, securitySchemes = {} } = {},
      ...rest
    } = document;
    const schemaNames = renamed(schemas, this.schemas);
    const schemeNames = renamed(securitySchemes, this.schemes);
    const moved = (reference: string): string =>
      SCHEMAS + (schemaNames.get(reference.slice(SCHEMAS.length)) ?? reference.slice(SCHEMAS.length));
    const copy = <T>(value: T, kind: Kind): T => {
      if (schemaNames.size === 0) return value;
      const own: T = JSON.parse(JSON.stringify(value));
      walk(own, kind, (node, nodeKind) => {
        if (nodeKind !== 'schema') return;
        node.$ref &&= moved(node.$ref);
        const mapping = node.discriminator?.mapping ?? {};
        for (const tag of Object.keys(mapping)) mapping[tag] = moved(mapping[tag]);
      });
      return own;
    };

    const root = copy(rest, 'object');
    const components = {
      schemas: withNames(copy(schemas, 'schemas'), schemaNames),
      securitySchemes: withNames(securitySchemes, schemeNames),
    };
    return ({ object: { servers, operationId, ...object }, security }) => {
      const id = operationId && uniqueName(operationId, (it) => this.ids.has(it));
      if (id) this.ids.add(id);
      const requirements = security.map((it) => withNames(it, schemeNames) as SecurityRequirement);
      const operation = { ...(id && { operationId: id }), ...copy(object, 'object'), security: requirements };
      return { operation, components, root };
    };
  }
}

/** New names for the components that cannot have their own. Equal ones share a name, unless they refer to others. */
function renamed(components: Json, known: Map<string, unknown>): Map<string, string> {
  const names = new Map<string, string>();
  for (const [name, value] of Object.entries(components)) {
    const clashes =
      known.has(name) && (!isDeepStrictEqual(known.get(name), value) || JSON.stringify(value).includes(SCHEMAS));
    if (clashes)
      names.set(
        name,
        uniqueName(name, (it) => known.has(it) || Object.hasOwn(components, it)),
      );
    known.set(names.get(name) ?? name, value);
  }
  return names;
}

const withNames = (members: Json, names: ReadonlyMap<string, string>): Json =>
  Object.fromEntries(Object.entries(members).map(([name, value]) => [names.get(name) ?? name, value]));
