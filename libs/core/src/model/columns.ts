import type { ObjectShape, Shape } from './shape.js';

/** One column of a result as a table. */
export interface Column {
  /** The names on the wire that lead from an item to the cell's value. */
  readonly path: readonly string[];
  readonly title: string;
  readonly kind: Shape['kind'];
}

/** A nested object spreads into columns such as `owner.name`. A list, a map or a recursive object stays one cell. */
export function columnsOf(item: Shape): Column[] {
  const columns = spread(item, [], []);
  return [...new Map(columns.map((column) => [JSON.stringify(column.path), column])).values()];
}

function spread(shape: Shape, path: readonly string[], within: readonly ObjectShape[]): Column[] {
  if (shape.kind === 'object' && !within.includes(shape)) {
    return shape.fields
      .filter(({ sent }) => sent)
      .flatMap((field) => spread(field.shape, [...path, field.name], [...within, shape]));
  }
  if (shape.kind === 'union' && path.length === 0) {
    const tag = spread({ kind: 'string' }, [shape.discriminator], within);
    return [...tag, ...shape.members.flatMap((member) => spread(member.shape, path, within))];
  }
  if (shape.kind === 'anyOf' && path.length === 0 && shape.members.every(({ kind }) => kind === 'object')) {
    return shape.members.flatMap((member) => spread(member, path, within));
  }
  return [{ path, title: path.join('.') || 'value', kind: shape.kind }];
}
