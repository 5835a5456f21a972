import { isDeepStrictEqual } from 'node:util';
import { type Parameter, PLACES, type Schema } from '../document/openapi.js';
import type { Property, Schemas } from '../schema/schemas.js';
import { uniqueName } from '../unique-name.js';
import type { Body, BodyVariant, ContractField } from './contract.js';
import { isStructured } from './media-types.js';

type Unnamed = Omit<ContractField, 'property'>;

/** An object with one of these would misbehave. */
const RESERVED = [...Object.getOwnPropertyNames(Object.prototype), 'then'];

/** The fields of a command. The first to want a name has it; a later one gets its place in front, as in `bodyId`. */
export function fieldsOf(parameters: readonly Parameter[], body: Body | undefined, schemas: Schemas): ContractField[] {
  const fields = [
    ...PLACES.flatMap((place) => parameters.filter((it) => it.in === place)).map((it) => parameterField(it, schemas)),
    ...(body ? bodyFields(body, schemas) : []),
  ];
  const wanted = new Set(fields.map(({ name }) => name));
  const taken = new Set(RESERVED);
  return fields.map((field) => {
    const { name } = field;
    const prefixed = field.in + name.charAt(0).toUpperCase() + name.slice(1);
    const property = taken.has(name) ? uniqueName(prefixed, (it) => taken.has(it) || wanted.has(it)) : name;
    taken.add(property);
    return { ...field, property };
  });
}

function parameterField(parameter: Parameter, schemas: Schemas): Unnamed {
  const { name, description, content = {} } = parameter;
  const schema = parameter.schema ?? Object.values(content)[0]?.schema ?? true;
  const required = parameter.required === true;
  const isAlwaysSet = required || schemas.keyword(schema, 'default') != null;
  return { name, in: parameter.in, schema, required, isAlwaysSet, description, parameter };
}

const eitherOf = (options: readonly Schema[]): Schema => {
  const distinct = options.filter((it, index) => options.findIndex((other) => isDeepStrictEqual(it, other)) === index);
  return distinct.length === 1 ? distinct[0] : { anyOf: distinct };
};

function bodyFields({ required, variants }: Body, schemas: Schemas): Unnamed[] {
  if (!variants.every((variant) => hasNamedProperties(variant, schemas))) {
    const schema = eitherOf(variants.map((variant) => variant.schema));
    const file = variants[0].kind === 'bytes' ? 'one' : undefined;
    return [{ name: 'body', in: 'body', takes: 'whole', schema, required, isAlwaysSet: required, file }];
  }

  const lists = variants.map((variant) =>
    propertiesOf(variant, schemas).filter(
      (it) => it.schema !== false && schemas.keyword(it.schema, 'readOnly') !== true,
    ),
  );
  const fields = [...new Set(lists.flat().map(({ name }) => name))].map((name): Unnamed => {
    const found = lists.map((list) => list.find((it) => it.name === name));
    const part = found.find((it, index) => it && variants[index].kind === 'multipart');
    return {
      name,
      in: 'body',
      takes: 'property',
      schema: eitherOf(found.flatMap<Schema>((it) => it?.schema ?? [])),
      required: required && found.every((it) => it?.required),
      isAlwaysSet: found.every(
        (it) => it && ((required && it.required) || schemas.keyword(it.schema, 'default') != null),
      ),
      file: part && fileCountOf(part.schema, schemas),
    };
  });
  const others = variants.flatMap(({ schema }) => schemas.othersOf(schema) ?? []);
  if (others.length === 0) return fields;
  const schema = { type: 'object', additionalProperties: eitherOf(others) };
  return [
    ...fields,
    { name: 'additionalProperties', in: 'body', takes: 'others', schema, required: false, isAlwaysSet: false },
  ];
}

/** A file must be a field of its own, so a multipart form has those of all its alternatives. */
function propertiesOf({ kind, schema }: BodyVariant, schemas: Schemas): Property[] {
  const own = schemas.propertiesOf(schema);
  if (kind !== 'multipart') return own;
  const members = schemas.choicesOf(schemas.partsOf(schema)).flatMap((choice) => choice.members);
  const offered = members.flatMap((member) => schemas.propertiesOf(member));
  const names = [...new Set(offered.map(({ name }) => name))].filter((name) => !own.some((it) => it.name === name));
  const schemaOf = (name: string): Schema => eitherOf(offered.filter((it) => it.name === name).map((it) => it.schema));
  return [...own, ...names.map((name) => ({ name, schema: schemaOf(name), required: false }))];
}

/** Whether the body is an object whose properties are known before it is sent. */
function hasNamedProperties(variant: BodyVariant, schemas: Schemas): boolean {
  const parts = schemas.partsOf(variant.schema);
  if (!isStructured(variant) || schemas.typesOf(variant.schema).join() !== 'object') return false;
  if (variant.kind === 'multipart') return propertiesOf(variant, schemas).length > 0;
  const names = new Set(parts.flatMap((part) => Object.keys(part.properties ?? {})));
  // Alternatives such as "either a or b is required" bring no properties of their own.
  const addsNothing = (member: Schema): boolean => schemas.propertiesOf(member).every(({ name }) => names.has(name));
  return names.size > 0 && schemas.choicesOf(parts).every(({ members }) => members.every(addsNothing));
}

function fileCountOf(declared: Schema, schemas: Schemas): ContractField['file'] {
  const schema = schemas.withoutNull(declared);
  if (schemas.isBinary(schema)) return 'one';
  return schemas.isBinary(schemas.itemsOf(schema)) ? 'many' : undefined;
}
