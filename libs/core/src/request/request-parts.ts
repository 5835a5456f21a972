import type { HttpRequest } from '../extensions.js';
import { rawRequestOf } from '../platform/http-messages.js';
import type { Mode } from './scalar-converters.js';
import { parseCookies, parseUrlEncoded, type TextPairs } from './text-pairs.js';

/** The parts of one request, each parsed when a field first asks for it. */
export class RequestParts {
  /** What the operation's model has read, where it has one. */
  declare modelled?: Readonly<Record<string, unknown>>;
  private parsedQuery?: TextPairs;
  private parsedCookies?: TextPairs;

  constructor(
    readonly request: HttpRequest,
    /** Absent for an empty body. */
    readonly body: unknown,
    readonly bodyMode: Mode,
    readonly claims: Readonly<Record<string, unknown>> | undefined,
  ) {}

  // Not the adapter's own `query`: Express and Fastify parse it differently, and both replace bad bytes.
  get query(): TextPairs {
    const { url } = this.request;
    const start = url.indexOf('?');
    return (this.parsedQuery ??= parseUrlEncoded(start < 0 ? '' : url.slice(start + 1)));
  }

  get cookies(): TextPairs {
    return (this.parsedCookies ??= parseCookies(this.request.headers.cookie ?? ''));
  }

  /** A list where the header was sent twice. Node would join the two, or drop the second. */
  header(lowerCaseName: string): string | string[] | undefined {
    const value = this.request.headers[lowerCaseName];
    if (value === undefined) return undefined;
    const lines = rawRequestOf(this.request).rawHeaders ?? [];
    const sent = lines.filter((_, index) => index % 2 === 1 && lines[index - 1].toLowerCase() === lowerCaseName);
    return sent.length > 1 ? sent : value;
  }

  /** A claim by its whole name, as a URL-shaped one needs, else by a path of dots. */
  claim(name: string): unknown {
    const member = (owner: unknown, key: string): unknown =>
      typeof owner === 'object' && owner !== null && Object.hasOwn(owner, key) ? Reflect.get(owner, key) : undefined;
    return member(this.claims, name) ?? name.split('.').reduce(member, this.claims);
  }
}
