import { instanceToPlain } from 'class-transformer';
import type { Class } from '../declare/class.js';
import { valueObjectOptionsOf } from '../declare/value-object.decorator.js';
import { changesOnTheWayOut } from '../model/property-facts.js';
import { shapeOfValueObject } from '../model/value-objects.js';
import type { ResultFilter } from './result-filter.js';

type Plain = Record<string, unknown>;

/**
 * For a value that no class declares. Instances in it still get their `@Exclude`, `@Expose` and `@Transform`,
 * and value objects become scalars. What holds neither is passed on uncopied.
 */
export function undeclaredFilter(groups: readonly string[]): ResultFilter {
  const byClass = new WeakMap<Class, ResultFilter>();

  const filter: ResultFilter = (value) => {
    if (typeof value !== 'object' || value === null) return value;
    const type: Class | undefined = Object.getPrototypeOf(value)?.constructor;
    if (!type || type === Object || type === Array) return members(value);
    if (!byClass.has(type)) byClass.set(type, filterOfClass(type));
    return byClass.get(type)!(value);
  };

  const members: ResultFilter = (value) => {
    if (Array.isArray(value)) {
      const items = value.map(filter);
      return items.some((item, index) => item !== value[index]) ? items : value;
    }
    const object = value as Plain;
    if (typeof object.toJSON === 'function') return object;
    let copy: Plain | undefined;
    for (const name of Object.keys(object)) {
      const member = object[name];
      const filtered = typeof member === 'object' ? filter(member) : member;
      if (!Object.is(filtered, member)) (copy ??= { ...object })[name] = filtered;
    }
    return copy ?? object;
  };

  function filterOfClass(type: Class): ResultFilter {
    const valueObject = valueObjectOptionsOf(type);
    if (valueObject) return shapeOfValueObject(type, valueObject).valueObject!.serialize;
    return changesOnTheWayOut(type) ? (value) => instanceToPlain(value, { groups: [...groups] }) : members;
  }

  return filter;
}
