import type { Class } from './class.js';

export interface Requirement {
  readonly feature: string;
  readonly cure: string;
  readonly givesRoute: boolean;
}

const REQUIRES = 'command-api:requires';

/**
 * For authors of decorators: stops the boot with `cure` unless an `OperationExtension` provides `feature`,
 * so that a decorator whose module was forgotten is never silently ignored. With `givesRoute`, the feature is what
 * gives the class its route, so a class with a handler and no operation is checked too.
 */
export function Requires(feature: string, cure: string, { givesRoute = false } = {}): ClassDecorator {
  return (target) =>
    Reflect.defineMetadata(REQUIRES, [...requirementsOf(target), { feature, cure, givesRoute }], target);
}

export const requirementsOf = (type: Class): readonly Requirement[] => Reflect.getMetadata(REQUIRES, type) ?? [];
