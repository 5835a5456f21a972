import type { Schema, Serialization } from '../document/openapi.js';
import type { BodyVariant, ContractField } from '../model/contract.js';
import type { Schemas } from '../schema/schemas.js';
import type { Styled } from './styles.js';

function styledOf(name: string, declared: Schema, given: Serialization, usual: string, schemas: Schemas): Styled {
  const schema = schemas.withoutNull(declared);
  const types = schemas.typesOf(schema);
  const structure = types.includes('array') ? 'list' : types.includes('object') ? 'object' : 'single';
  const { style = usual, explode } = given;
  return {
    name,
    style,
    explode,
    'x-collectionFormat': given['x-collectionFormat'],
    structure,
    members: schemas.propertiesOf(schema).map((property) => property.name),
    isOpen: schemas.othersOf(schema) !== undefined,
  };
}

export function styledParameter({ name, schema, parameter }: ContractField, schemas: Schemas): Styled {
  // With `content`, the value is one text, whatever it stands for.
  if (parameter!.content) return styledOf(name, true, {}, 'simple', schemas);
  return styledOf(name, schema, parameter!, /query|cookie/.test(parameter!.in) ? 'form' : 'simple', schemas);
}

/** The fields of a form that state a style. The others are read as in any form. */
export function styledMembers({ schema, encoding = {} }: BodyVariant, schemas: Schemas): Styled[] {
  return schemas.propertiesOf(schema).flatMap(({ name, schema: own }) => {
    const format = schemas.keyword(own, 'x-collectionFormat') as string | undefined;
    const { style, explode } = Object.hasOwn(encoding, name) ? encoding[name] : {};
    if ((style ?? explode ?? format) === undefined) return [];
    return styledOf(name, own, { style, explode, 'x-collectionFormat': format }, 'form', schemas);
  });
}
