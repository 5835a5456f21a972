import type { Class } from '../declare/class.js';
import { schemaFactsOf, schemaPropertiesOf } from '../model/property-facts.js';

export const swaggerNameOf = (type: Class): string =>
  Reflect.getOwnMetadata('swagger/apiSchema', type)?.at(-1)?.name ?? type.name;

/** The component names that Swagger gives to the classes of ordinary controllers. Ours must not replace those. */
export function controllerSchemaNames(
  methods: readonly { controller: Class; name: string; handler: object }[],
): Set<string> {
  const names = new Set<string>();
  const seen = new Set<unknown>();

  const visit = (value: unknown): void => {
    if (Array.isArray(value)) return value.forEach(visit);
    if (typeof value === 'object' && value !== null) {
      const { type, enumName } = value as { type?: unknown; enumName?: string };
      if (enumName) names.add(enumName);
      return visit(type);
    }
    if (typeof value !== 'function' || seen.has(value)) return;
    seen.add(value);
    if (!value.prototype) return visit(value());
    names.add(swaggerNameOf(value));
    visit(schemaPropertiesOf(value).map((property) => schemaFactsOf(value, property)));
    visit(Object.values(Reflect.get(value, '_OPENAPI_METADATA_FACTORY')?.call(value) ?? {}));
    visit(Reflect.getMetadata('swagger/apiExtraModels', value));
  };

  for (const { controller, name, handler } of methods) {
    visit(Reflect.getMetadata('design:paramtypes', controller.prototype, name));
    for (const target of [controller, handler]) {
      visit(Object.values(Reflect.getMetadata('swagger/apiResponse', target) ?? {}));
      visit(Reflect.getMetadata('swagger/apiParameters', target));
      visit(Reflect.getMetadata('swagger/apiExtraModels', target));
    }
  }
  return names;
}
