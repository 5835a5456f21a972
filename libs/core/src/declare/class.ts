/** Any class, abstract ones and those with a private constructor included. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
export type Class<T = object> = Function & { prototype: T };

/** The class and its ancestors, nearest first. */
export function lineageOf(type: Class): Class[] {
  const parent: unknown = Object.getPrototypeOf(type);
  return typeof parent === 'function' && parent.prototype ? [type, ...lineageOf(parent)] : [type];
}
