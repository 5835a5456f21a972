import type { Paging } from '../declare/pages.js';
import type { HttpRequest } from '../extensions.js';
import { percentDecode } from '../request/text-pairs.js';
import type { CursorPage, Page } from '../result/page.js';
import { tokenText, urlText } from './header-text.js';

/** Each link repeats the query, and proxies refuse a reply whose headers pass 4 KiB or so. */
const LONGEST_LINK_HEADER = 3000;

type Targets = Record<string, string | number | false | undefined>;

/** `Link` and `X-Total-Count`: all that a client learns about the other pages when the body is CSV. */
export function pageHeaders(paging: Paging, page: object, request: HttpRequest): Record<string, string | undefined> {
  const targets = paging === 'page' ? numberedTargets(page as Page<unknown>) : cursorTargets(page as CursorPage<never>);
  const urlOf = urlWriter(request, paging);
  const links = Object.entries(targets).flatMap(([relation, target]) =>
    target === false ? [] : [`<${urlOf(target)}>; rel="${relation}"`],
  );
  const link = links.join(', ');
  return {
    link: link.length <= LONGEST_LINK_HEADER ? link : undefined,
    'x-total-count': (page as Partial<Page<unknown>>).totalItems?.toString(),
  };
}

function numberedTargets({ page, totalPages }: Page<unknown>): Targets {
  const last = Math.max(totalPages, 1);
  return { first: 1, prev: page > 1 && Math.min(page - 1, last), next: page < last && page + 1, last };
}

const cursorTargets = ({ nextCursor }: CursorPage<never>): Targets => ({ first: undefined, next: nextCursor ?? false });

/** The request's own URL with one parameter replaced. It names no host, since a client chooses the `Host` header. */
function urlWriter(request: HttpRequest, name: string): (value?: string | number) => string {
  const { originalUrl = request.url } = request as { originalUrl?: string };
  const [, path, query = ''] = /^(?:\w+:\/\/[^/?]*)?\/*([^?#]*)(?:\?([^#]*))?/.exec(originalUrl)!;
  const kept = query.split('&').filter((pair) => pair && percentDecode(pair.split('=')[0]) !== name);
  return (value) => {
    const pairs = value === undefined ? kept : [...kept, `${name}=${tokenText(String(value))}`];
    return urlText(pairs.length > 0 ? `/${path}?${pairs.join('&')}` : `/${path}`);
  };
}
