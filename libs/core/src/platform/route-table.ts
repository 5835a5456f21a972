import type { Endpoint } from './platform.js';
import { namesIn, type Segment, segmentsOf, signatureOf } from './route-pattern.js';

export interface RouteInit {
  /** In upper case, or `ALL`. */
  readonly method: string;
  /** With the app's prefix and version, in Nest's syntax. */
  readonly path: string;
  /** Absent for a controller's route. */
  readonly endpoint?: Endpoint;
  /** Nest's filter for versions outside the path: it wraps a handler, which it calls only for its version. */
  readonly versioned?: <Handler>(handler: Handler) => Handler;
}

export interface Route extends RouteInit {
  readonly segments: readonly Segment[];
  readonly names: readonly string[];
}

export interface Match {
  readonly route: Route;
  /** The placeholders' texts, not yet decoded. */
  readonly values: readonly string[];
}

class Node {
  readonly fixed = new Map<string, Node>();
  /** Those with the most fixed text first. */
  readonly patterns: { signature: string; texts: string[]; node: Node }[] = [];
  rest?: Node;
  readonly routes: Route[] = [];
}

/** All routes of an app, commands' and controllers'. A fixed segment beats a placeholder, from the left. */
export class RouteTable {
  readonly commandRoutes: Route[] = [];
  private readonly root = new Node();

  constructor(private readonly rules: { readonly ignoresCase: boolean; readonly ignoresTrailingSlash: boolean }) {}

  add(init: RouteInit): void {
    for (const segments of segmentsOf(init.path)) {
      const route = { ...init, segments, names: namesIn(segments) };
      const { routes } = segments.reduce((node, segment) => this.childOf(node, segment), this.root);
      if (route.endpoint) {
        // One that is for every version must not hide one for this version.
        routes.splice(route.versioned ? 0 : routes.filter(({ versioned }) => versioned).length, 0, route);
        this.commandRoutes.push(route);
      } else routes.push(route);
    }
  }

  /** The best route for a request, among those that `accepts` lets through. HEAD follows GET. */
  find(method: string, url: string, accepts: (route: Route) => boolean): Match | undefined {
    let match: Match | undefined;
    this.visit(url, (routes, values) => {
      const among = (wanted: string) => routes.find((route) => route.method === wanted && accepts(route));
      const route = among(method) ?? (method === 'HEAD' ? among('GET') : undefined) ?? among('ALL');
      if (route) match = { route, values };
      return route !== undefined;
    });
    return match;
  }

  /** Every route that has the path, whatever its method. */
  routesAt(url: string): Route[] {
    const found: Route[] = [];
    this.visit(url, (routes) => {
      found.push(...routes);
      return false;
    });
    return found;
  }

  private fold(text: string): string {
    return this.rules.ignoresCase ? text.toLowerCase() : text;
  }

  private childOf(parent: Node, segment: Segment): Node {
    if (segment.some(({ type }) => type === 'wildcard')) return (parent.rest ??= new Node());
    const signature = this.fold(signatureOf(segment));
    if (segment.every(({ type }) => type === 'text')) {
      const key = this.fold(encodeURI(signature).replaceAll('%25', '%'));
      if (!parent.fixed.has(key)) parent.fixed.set(key, new Node());
      return parent.fixed.get(key)!;
    }
    const known = parent.patterns.find((pattern) => pattern.signature === signature);
    if (known) return known.node;
    const node = new Node();
    parent.patterns.push({ signature, texts: signature.split('{}'), node });
    parent.patterns.sort((a, b) => b.texts.join('').length - a.texts.join('').length);
    return node;
  }

  /** Offers the routes of each node that has the path, best first, until `take` gives `true`. */
  private visit(url: string, take: (routes: readonly Route[], values: string[]) => boolean): void {
    const end = url.search(/[?#]/);
    const texts = (end < 0 ? url : url.slice(0, end)).split('/');
    if (texts.at(-1) === '' && (texts.length === 2 || this.rules.ignoresTrailingSlash)) texts.pop();

    const descend = (node: Node, index: number, values: string[]): boolean => {
      if (index === texts.length) return take(node.routes, values);
      const folded = this.fold(texts[index]);
      const fixed = node.fixed.get(folded);
      if (fixed && descend(fixed, index + 1, values)) return true;
      for (const pattern of node.patterns) {
        const found = between(pattern.texts, texts[index], folded);
        if (found && descend(pattern.node, index + 1, [...values, ...found])) return true;
      }
      return node.rest !== undefined && take(node.rest.routes, values);
    };
    if (texts[0] === '') descend(this.root, 1, []);
  }
}

/** What stands between the fixed texts of a segment. No regular expression, so no backtracking. */
function between(fixed: readonly string[], text: string, folded: string): string[] | undefined {
  const last = fixed.length - 1;
  if (!folded.startsWith(fixed[0]) || !folded.endsWith(fixed[last])) return undefined;
  const values: string[] = [];
  let end = text.length - fixed[last].length;
  // From the right, as both adapters' routers do: "a.b.c" is the name "a.b" and the extension "c".
  for (let index = last - 1; index >= 0; index--) {
    const at = index === 0 ? 0 : folded.lastIndexOf(fixed[index], end - 1 - fixed[index].length);
    const start = at + fixed[index].length;
    if (at < 0 || end <= start) return undefined;
    values[index] = text.slice(start, end);
    end = at;
  }
  return values;
}
