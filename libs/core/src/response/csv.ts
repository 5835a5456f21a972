import { type Column, columnsOf } from '../model/columns.js';
import { CSV_TYPE } from '../model/replies.js';
import type { Shape } from '../model/shape.js';
import { contentTypeOf, type ItemFormat } from './item-format.js';
import { toJson } from './json.js';

/** What a spreadsheet would run: also after blanks, and in the full-width forms that East Asian editions accept. */
const FORMULA = /^(?:[\t\r\n]|[\s\p{Cc}]*[=+\-@＝＋－＠])/u;
/** Semicolons and tabs too, since spreadsheets in many locales split on them. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;
const NUMERIC_KINDS = new Set<Shape['kind']>(['number', 'integer', 'bigint']);

function textCell(given: string): string {
  const text = FORMULA.test(given) ? `'${given}` : given;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function cellOf(value: unknown, kind: Column['kind']): string {
  if (value === undefined || value === null) return '';
  // A bigint, or a decimal from a database, is digits in text. Its minus sign starts no formula.
  if (typeof value === 'string') return NUMERIC_KINDS.has(kind) && /^-[\d.]+$/.test(value) ? value : textCell(value);
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : '';
  if (value instanceof Date) return value.toJSON() ?? '';
  return typeof value === 'object' ? textCell(toJson(value)) : String(value);
}

// A row of one empty cell would be an empty line, which readers skip.
const rowOf = (cells: readonly string[]): string => `${cells.join(',') || '""'}\r\n`;

/** RFC 4180, with a header row. Excel reads a file as UTF-8 only if it starts with a byte-order mark. */
export function csvFormat(item: Shape, withByteOrderMark: boolean): ItemFormat {
  const columns = columnsOf(item);
  const names = new Set(columns.flatMap(({ path }) => path.slice(0, 1)));
  return {
    headers: contentTypeOf(CSV_TYPE),
    opening: (withByteOrderMark ? '\uFEFF' : '') + rowOf(columns.map(({ title }) => textCell(title))),
    write(row) {
      if (names.size > 0) checkNames(row, names);
      return rowOf(columns.map(({ path, kind }) => cellOf(valueAt(row, path), kind)));
    },
  };
}

function checkNames(row: unknown, names: ReadonlySet<string>): void {
  for (const name in row as object) {
    if (!names.has(name)) throw new TypeError(`The CSV has no column for "${name}". Did an interceptor add it?`);
  }
}

function valueAt(row: unknown, path: readonly string[]): unknown {
  let value = row;
  for (const name of path) value = (value as Record<string, unknown> | undefined)?.[name];
  return value;
}
