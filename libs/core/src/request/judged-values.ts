import { kindJudgedBy } from '../model/field-type.js';
import { isScalar, type Rule, type Shape } from '../model/shape.js';

type View = (value: unknown) => unknown;

/** How a bound value is shown to a constraint. Absent where it is shown as it is. */
export function viewFor({ name, validator }: Rule, shape: Shape): View | undefined {
  const onWire = name === 'isInstance' ? undefined : wireValueOf(shape);
  if (typeof validator === 'function') return onWire;
  if (name === 'arrayUnique') return (list) => indexed(onWire ? onWire(list) : list);
  if (onWire) return onWire;

  const { kind } = 'item' in shape ? shape.item : shape;
  const judged = kindJudgedBy(name);
  // `@IsDateString() at: Date` is about the text that the Date was read from.
  if (judged === 'string' && ['date', 'number', 'integer', 'bigint', 'boolean'].includes(kind)) return asText;
  // A remainder needs every digit. A comparison with a safe bound does not.
  const isNumeric = (judged === 'number' || judged === 'integer') && name !== 'isDivisibleBy';
  return kind === 'bigint' && isNumeric ? asNumber : undefined;
}

const asText: View = (value) =>
  value instanceof Date ? value.toJSON() : typeof value === 'object' ? value : String(value);

const asNumber: View = (value) => (typeof value === 'bigint' ? Number(value) : value);

/** A constraint on a value object is about its scalar, as the document says. */
function wireValueOf(shape: Shape): View | undefined {
  if (shape.kind === 'list' || shape.kind === 'map') {
    const ofItem = wireValueOf(shape.item);
    return ofItem && ((value) => (Array.isArray(value) ? value.map(ofItem) : ofItem(value)));
  }
  if (shape.kind === 'anyOf') {
    const views = shape.members.flatMap((member) => wireValueOf(member) ?? []);
    return views.length > 0 ? (value) => views.reduce((it, view) => view(it), value) : undefined;
  }
  const facts = isScalar(shape) ? shape.valueObject : undefined;
  return facts && ((value) => (value instanceof facts.type ? facts.serialize(value) : value));
}

const LONGEST_SEARCHED_LIST = 100;

const indexed: View = (list) =>
  Array.isArray(list) && list.length > LONGEST_SEARCHED_LIST ? IndexedList.from(list) : list;

/** class-validator calls `indexOf` for each item, which on a plain list of one body's size takes minutes. */
class IndexedList extends Array<unknown> {
  #positions?: Map<unknown, number>;

  override indexOf(item: unknown): number {
    if (!this.#positions) {
      this.#positions = new Map();
      for (let at = this.length - 1; at >= 0; at--) this.#positions.set(this[at], at);
    }
    return Number.isNaN(item) ? -1 : (this.#positions.get(item) ?? -1);
  }
}
