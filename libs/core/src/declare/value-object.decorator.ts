import type { Class } from './class.js';

interface WireTypes {
  string: string;
  number: number;
  integer: number;
  boolean: boolean;
}

/** What `@ValueObject` takes. The schema keywords are enforced before `parse` runs, and appear in the document. */
export interface ValueObjectOptions<T = never, Wire extends keyof WireTypes = keyof WireTypes> {
  /** The type on the wire. */
  type: Wire;
  /** Builds the object, and refuses by throwing. Defaults to the constructor. */
  parse?(value: WireTypes[Wire]): unknown;
  /** Defaults to the class's `toJSON()`, or for a string its own `toString()`. */
  serialize?(object: T): WireTypes[Wire];
  /** The violation's title when `parse` throws. The error's own message may hold the value, so it is not sent. */
  message?: string;
  format?: string;
  pattern?: string;
  minLength?: number;
  maxLength?: number;
  minimum?: number;
  maximum?: number;
  enum?: readonly WireTypes[Wire][];
  description?: string;
  example?: WireTypes[Wire];
}

const VALUE_OBJECT = 'command-api:value-object';

/**
 * Makes a class a single string, number or boolean on the wire: in requests, in replies and in the document.
 * For a class of another package, call it: `ValueObject({ type: 'string' })(Decimal)`.
 *
 * @example
 * \@ValueObject({ type: 'string', format: 'uuid' })
 * class ProjectId {
 *   constructor(readonly value: string) {}
 *   toJSON() { return this.value; }
 * }
 */
export function ValueObject<Wire extends keyof WireTypes, T = never>(
  options: ValueObjectOptions<T, Wire>,
): (target: Class) => void {
  return (target) => Reflect.defineMetadata(VALUE_OBJECT, options, target);
}

export const valueObjectOptionsOf = (type: unknown): ValueObjectOptions<unknown> | undefined =>
  typeof type === 'function' ? Reflect.getMetadata(VALUE_OBJECT, type) : undefined;
