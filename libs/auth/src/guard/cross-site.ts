import type { HttpRequest } from '../../../core/src/index.js';

const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS']);

export class CrossSiteError extends Error {}

/** Protection from cross-site request forgery, by the headers that a browser sets and a page cannot. */
export class CrossSiteCheck {
  private readonly trusted: Set<string>;

  constructor(trustedOrigins: readonly string[] = []) {
    const faulty = trustedOrigins.find((origin) => !/^[a-z][\w+.-]*:\/\/[^/*\sA-Z]+$/.test(origin));
    if (faulty !== undefined) {
      throw new Error(
        `trustedOrigins: "${faulty}" is not an origin. Write it as https://app.example.com, with no path.`,
      );
    }
    this.trusted = new Set(trustedOrigins);
  }

  /** For a request that a cookie authenticates: it must show that it comes from one of our pages. */
  demandOwnOrigin(request: HttpRequest): void {
    if (SAFE_METHODS.has(request.method)) return;
    // A form cannot send a header of its own, and a script on another origin would have sent `Origin`.
    if (this.isOwnOrigin(request) ?? request.headers['x-requested-with'] !== undefined) return;
    throw new CrossSiteError(
      'A request with a session cookie must come from a trusted origin. Outside a browser, send X-Requested-With.',
    );
  }

  /** For a login: no cookie vouches for it, but another site must not log the browser in to an account of its choice. */
  refuseOtherOrigins(request: HttpRequest): void {
    if (this.isOwnOrigin(request) === false) throw new CrossSiteError('A login must come from a trusted origin.');
  }

  /** Undefined if the request does not say. */
  private isOwnOrigin({ headers: { origin, host, 'sec-fetch-site': site } }: HttpRequest): boolean | undefined {
    if (origin !== undefined && this.trusted.has(origin)) return true;
    if (site !== undefined) return site === 'same-origin' || site === 'none';
    if (origin === undefined) return undefined;
    return URL.canParse(origin) && new URL(origin).host === host;
  }
}
