/** Which page a client asked for. A `PageQuery` is one. */
export interface PageRequest {
  /** From 1. */
  readonly page: number;
  readonly itemsPerPage: number;
}

/**
 * One numbered page of a list.
 *
 * @example
 * return new Page(rows, total, query);
 */
export class Page<T> {
  readonly page: number;
  readonly itemsPerPage: number;
  readonly totalItems: number;
  readonly totalPages: number;

  /** `totalItems` can be as SQL drivers give a count: a number, a bigint or digits. */
  constructor(
    readonly items: readonly T[],
    totalItems: number | bigint | string,
    { page, itemsPerPage }: PageRequest,
  ) {
    this.page = page;
    this.itemsPerPage = itemsPerPage;
    this.totalItems = Number(totalItems);
    this.totalPages = Math.ceil(this.totalItems / itemsPerPage);
    if (!Number.isSafeInteger(this.totalItems) || this.totalItems < 0) {
      throw new RangeError(`A page's total must be a count, not ${String(totalItems)}.`);
    }
  }
}

/** A stretch of a list, with the cursor at which the next one starts. Without a cursor it is the last. */
export class CursorPage<T> {
  readonly nextCursor: string | null;

  constructor(
    readonly items: readonly T[],
    nextCursor?: string | null,
    readonly totalItems?: number,
  ) {
    this.nextCursor = nextCursor ?? null;
  }
}
