import { Query } from '@nestjs/cqrs';
import { ApiProperty } from '@nestjs/swagger';
import { Transform } from 'class-transformer';
import { IsInt, IsOptional, IsString, Max, MaxLength, Min } from 'class-validator';
import type { CursorPage, Page } from '../result/page.js';
import type { Class } from './class.js';
import type { CompositeType } from './composite-types.js';
import type { InstanceOf } from './returns.js';
import { FromQuery } from './source.decorators.js';

/** The query field that chooses a page. */
export type Paging = 'page' | 'cursor';

/** The size of a page. A request for more than the ceiling is refused. */
export interface PageSizes {
  /** The size when a client names none. Default 30, or the ceiling if that is lower. */
  itemsPerPage?: number;
  /** The ceiling. Default 100, or `itemsPerPage` if that is higher. */
  maxItemsPerPage?: number;
}

const PAGING = 'command-api:paging';
const LAST_PAGE = 2 ** 31 - 1;
const LONGEST_CURSOR = 1024;
// No validation group may lift the ceiling.
const ALWAYS = { always: true };

export const pagingOf = (returns: unknown): Paging | undefined =>
  typeof returns === 'function' ? Reflect.getMetadata(PAGING, returns) : undefined;

const count = (description: string): object => ({ type: 'integer', minimum: 0, description });

/** A page is an ordinary result class, made once for each item class, so that it has one schema. */
function pageClasses(paging: Paging, suffix: string, members: Record<string, object>): (item: Class) => never {
  const made = new Map<Class, Class>();
  return (item) => {
    if (typeof item !== 'function') throw new TypeError('A page needs the class of its items, defined before its use.');
    if (made.has(item)) return made.get(item) as never;
    const type = class {};
    const itemName: string = Reflect.getOwnMetadata('swagger/apiSchema', item)?.at(-1)?.name ?? item.name;
    Object.defineProperty(type, 'name', { value: itemName + suffix });
    for (const [name, schema] of Object.entries({ items: { type: item, isArray: true }, ...members })) {
      ApiProperty(schema)(type.prototype, name);
    }
    Reflect.defineMetadata(PAGING, paging, type);
    made.set(item, type);
    return type as never;
  };
}

/** For `returns`: a `Page` of this class. */
export const pageOf: <C extends Class>(item: C) => CompositeType<Page<InstanceOf<C>>> = pageClasses('page', 'Page', {
  page: count('The number of this page, from 1.'),
  itemsPerPage: count('The most items that a page has.'),
  totalItems: count('The items on all pages.'),
  totalPages: count('The number of the last page, or 0 if there are no items.'),
});

/** For `returns`: a `CursorPage` of this class. */
export const cursorPageOf: <C extends Class>(item: C) => CompositeType<CursorPage<InstanceOf<C>>> = pageClasses(
  'cursor',
  'CursorPage',
  {
    nextCursor: { type: String, nullable: true, description: 'The cursor of the next page, or null on the last.' },
    totalItems: { ...count('The items on all pages.'), required: false },
  },
);

function sizedQuery<Result>(sizes: PageSizes): new () => Query<Result> & { itemsPerPage: number } {
  const { maxItemsPerPage: most = Math.max(100, sizes.itemsPerPage ?? 0), itemsPerPage = Math.min(30, most) } = sizes;
  if (!Number.isInteger(itemsPerPage) || !Number.isInteger(most) || itemsPerPage < 1 || itemsPerPage > most) {
    throw new RangeError(`itemsPerPage (${itemsPerPage}) must be a whole number from 1 to maxItemsPerPage (${most}).`);
  }
  class SizedQuery extends Query<Result> {
    @ApiProperty({ description: 'The most items that a page has.' })
    @FromQuery()
    @IsInt(ALWAYS)
    @Min(1, ALWAYS)
    @Max(most, ALWAYS)
    itemsPerPage: number = itemsPerPage;
  }
  return SizedQuery;
}

/**
 * The base of a query for a `Page`: it takes `page` and `itemsPerPage`, and gives the `offset` of the first item.
 *
 * @example
 * \@Api.Get('/tasks', { returns: pageOf(TaskView) })
 * class ListTasks extends PageQuery<TaskView>({ maxItemsPerPage: 200 }) {}
 */
export function PageQuery<T>(
  sizes: PageSizes = {},
): new () => Query<Page<T>> & { page: number; itemsPerPage: number; readonly offset: number } {
  class NumberedQuery extends sizedQuery<Page<T>>(sizes) {
    @ApiProperty({ description: 'The number of the page, from 1.' })
    @FromQuery()
    @IsInt(ALWAYS)
    @Min(1, ALWAYS)
    @Max(LAST_PAGE, ALWAYS)
    page: number = 1;

    get offset(): number {
      return (this.page - 1) * this.itemsPerPage;
    }
  }
  return NumberedQuery;
}

/** The base of a query for a `CursorPage`: it takes `cursor` and `itemsPerPage`. */
export function CursorQuery<T>(
  sizes: PageSizes = {},
): new () => Query<CursorPage<T>> & { cursor?: string; itemsPerPage: number } {
  class ContinuedQuery extends sizedQuery<CursorPage<T>>(sizes) {
    @ApiProperty({ description: 'The nextCursor of the page before. The first page needs none.' })
    @FromQuery()
    @Transform(({ value }) => value || undefined)
    @IsOptional(ALWAYS)
    @IsString(ALWAYS)
    @MaxLength(LONGEST_CURSOR, ALWAYS)
    cursor?: string;
  }
  return ContinuedQuery;
}
