import type { Class } from '../declare/class.js';
import type { ValueObjectOptions } from '../declare/value-object.decorator.js';
import { FieldMistake } from './mistakes.js';
import { rulesOfSchema } from './rules.js';
import type { ScalarShape } from './shape.js';

const WIRE_TYPES = ['string', 'number', 'integer', 'boolean'];

/** The shape of a `@ValueObject` class: a scalar that knows how to become the object, and back. */
export function shapeOfValueObject(type: Class, options: ValueObjectOptions<unknown>): ScalarShape {
  const { type: kind, parse, serialize, message, ...keywords } = options;
  if (!WIRE_TYPES.includes(kind)) {
    throw new FieldMistake(`@ValueObject on ${type.name} needs a type: ${WIRE_TYPES.join(', ')}.`);
  }
  return {
    kind,
    values: keywords.enum,
    valueObject: {
      type,
      keywords,
      message: message ?? `$property must be a valid ${type.name}`,
      rules: rulesOfSchema(keywords, false, kind === 'string'),
      parse: (parse as ((value: unknown) => unknown) | undefined) ?? ((value) => Reflect.construct(type, [value])),
      serialize: serialize ?? ownSerializer(type, kind),
    },
  };
}

function ownSerializer({ name, prototype }: Class, kind: string): (object: unknown) => unknown {
  if ('toJSON' in prototype) return (object) => (object as { toJSON(): unknown }).toJSON();
  if (kind === 'string' && prototype.toString !== Object.prototype.toString) return String;
  throw new FieldMistake(`${name} cannot be written as a ${kind}. Give it toJSON(), or give @ValueObject "serialize".`);
}
