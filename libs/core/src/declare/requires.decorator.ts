import type { Class } from './class.js';

export interface Requirement {
  readonly feature: string;
  readonly cure: string;
}

const REQUIRES = 'command-api:requires';

/**
 * For authors of decorators: stops the boot with `cure` unless an `OperationExtension` provides `feature`,
 * so that a decorator whose module was forgotten is never silently ignored.
 */
export function Requires(feature: string, cure: string): ClassDecorator {
  return (target) => Reflect.defineMetadata(REQUIRES, [...requirementsOf(target), { feature, cure }], target);
}

export const requirementsOf = (type: Class): readonly Requirement[] => Reflect.getMetadata(REQUIRES, type) ?? [];
