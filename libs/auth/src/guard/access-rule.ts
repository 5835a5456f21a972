/** The name of the token scheme, in access rules and in the document. */
export const BEARER = 'bearer';

/** What a caller must show by one scheme. */
export interface SchemeDemand {
  /** `bearer`, or the name of an `AuthScheme`. */
  readonly scheme: string;
  /** All of these. */
  readonly scopes?: readonly string[];
  /** One role from each of these lists. */
  readonly roles?: readonly (readonly string[])[];
}

/** Who may call an operation, in the shape of OpenAPI's `security`. */
export interface AccessRule {
  /** The alternatives, each a list of demands that must all be met. With none, nobody is recognised. */
  readonly anyOf: readonly (readonly SchemeDemand[])[];
  /** Whether a caller who meets no alternative gets in all the same, as nobody. */
  readonly optional?: boolean;
}

/** What the decorators on one class or method say. */
export interface AccessLayer {
  readonly anyOf?: AccessRule['anyOf'];
  readonly optional?: boolean;
  readonly roles?: readonly (readonly string[])[];
  readonly scopes?: readonly string[];
}

const ACCESS = 'command-api:access';

export function addToLayer(target: object, change: (layer: AccessLayer) => AccessLayer): void {
  const layer: AccessLayer = Reflect.getOwnMetadata(ACCESS, target) ?? {};
  Reflect.defineMetadata(ACCESS, { ...layer, ...change(layer) }, target);
}

/** The layers of a class, from its furthest ancestor on, and then that of a method. */
export function layersOf(type: object | null, method?: object): AccessLayer[] {
  const inherited = type ? layersOf(Object.getPrototypeOf(type), type) : [];
  const own = method && Reflect.getOwnMetadata(ACCESS, method);
  return own ? [...inherited, own] : inherited;
}

/** Roles and scopes add up from layer to layer. Only a later `@Public()` takes them away. */
export function toAccessRule(layers: readonly AccessLayer[]): AccessRule {
  let [anyOf, optional]: [AccessRule['anyOf'], boolean] = [[[{ scheme: BEARER }]], false];
  let [roles, scopes]: [(readonly string[])[], string[]] = [[], []];
  for (const layer of layers) {
    if (layer.optional && (layer.roles || layer.scopes)) {
      throw new Error('it is public, and also has @Roles or @Scopes. Remove one of the two.');
    }
    anyOf = layer.anyOf ?? anyOf;
    optional = layer.optional ?? false;
    roles = optional ? [] : [...roles, ...(layer.roles ?? [])];
    scopes = optional ? [] : [...scopes, ...(layer.scopes ?? [])];
  }
  return { optional, anyOf: anyOf.map((demands) => demandOfCaller(demands, roles, scopes)) };
}

/** Where several schemes are needed together, the token says who the caller is, or else the first scheme does. */
function demandOfCaller(
  demands: readonly SchemeDemand[],
  roles: (readonly string[])[],
  scopes: string[],
): SchemeDemand[] {
  const first = demands.find(({ scheme }) => scheme === BEARER) ?? demands[0];
  if (!first) throw new Error('an alternative of its access rule names no scheme. To admit everyone, set "optional".');
  return [
    { ...first, roles: [...(first.roles ?? []), ...roles], scopes: [...new Set([...(first.scopes ?? []), ...scopes])] },
    ...demands.filter((demand) => demand !== first),
  ];
}
