import { getMetadataStorage } from 'class-validator';

/** Works on a command, on its fields and those of nested classes, and on a controller or its methods. */
export type VisibilityDecorator = (target: object, property?: string | symbol, descriptor?: PropertyDescriptor) => void;

export const AREAS = 'command-api:areas';

function shownIn(areas: readonly string[]): VisibilityDecorator {
  return (target, property, descriptor) => {
    if (property === undefined) return Reflect.defineMetadata(AREAS, areas, target);
    if (descriptor?.value) return Reflect.defineMetadata(AREAS, areas, descriptor.value);
    // Kept in class-validator's storage because PartialType and its kin copy that.
    getMetadataStorage().addValidationMetadata({
      type: AREAS,
      target: target.constructor,
      propertyName: String(property),
      constraints: [areas],
      always: true,
    } as Parameters<ReturnType<typeof getMetadataStorage>['addValidationMetadata']>[0]);
  };
}

/** Shows an operation or a field only in the documents of these areas. It is served all the same. */
export const Areas = (...areas: [string, ...string[]]): VisibilityDecorator => shownIn(areas);

/** Leaves an operation or a field out of every document. It is served, bound and sent all the same. */
export const Undocumented = (): VisibilityDecorator => shownIn([]);

/**
 * Puts decorators that were made for a controller's method on a command class.
 *
 * @example
 * \@OnOperation(ApiOperation({ externalDocs: { url: 'https://example.com/refunds' } }))
 * class RefundOrder {}
 */
export function OnOperation(...decorators: MethodDecorator[]): ClassDecorator {
  return (target) => {
    // Such a decorator records on the descriptor's value, which is here the class itself.
    for (const decorate of decorators) decorate(target, 'execute', { value: target });
  };
}
