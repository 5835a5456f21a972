/** The payload of a token. */
export type Claims = Readonly<Record<string, unknown>>;

/** A claim's name, or the way to a nested one: `'realm_access.roles'`, or its steps as a list. */
export type ClaimPath = string | readonly string[];

/** A name with dots, such as a URL, is first looked up whole. */
export function readClaim(claims: Claims, path: ClaimPath): unknown {
  if (typeof path === 'string') {
    if (Object.hasOwn(claims, path)) return claims[path];
    if (!path.includes('.')) return undefined;
  }
  let value: unknown = claims;
  for (const step of stepsOf(path)) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, step)) return undefined;
    value = (value as Claims)[step];
  }
  return value;
}

/** A copy of the claims with one more. */
export function withClaim(claims: Claims, path: ClaimPath, value: unknown): Claims {
  const [step, ...rest] = stepsOf(path);
  return { ...claims, [step]: rest.length > 0 ? withClaim({ ...(claims[step] as Claims) }, rest, value) : value };
}

/** Requests that bring the same token share its claims, so none may change them. */
export function deepFreeze<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  for (const key in value) deepFreeze(value[key]);
  return Object.freeze(value);
}

function stepsOf(path: ClaimPath): readonly string[] {
  if (typeof path !== 'string') return path;
  return path.includes(':') ? [path] : path.split('.');
}
