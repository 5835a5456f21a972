import type { OpenAPIObject } from '@nestjs/swagger';

/** An operation of the document. */
export interface DocumentedOperation {
  readonly method: string;
  readonly path: string;
  readonly operationId?: string;
  readonly responses: Readonly<Record<string, unknown>>;
}

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch'] as const;
const PLACEHOLDER = /\{[^{}]*\}/;

const segmentsOf = (path: string): string[] => path.split('/').filter(Boolean);

/** Finds the operation that a request was for. */
export class DocumentedOperations {
  private readonly all: readonly DocumentedOperation[];
  /** What may stand before a documented path: nothing, or the path of one of `servers`. */
  private readonly bases: readonly string[][];

  constructor({ paths = {}, servers = [] }: OpenAPIObject) {
    this.all = Object.entries(paths)
      .flatMap(([path, item]) =>
        METHODS.filter((method) => item[method]).map((method) => {
          const { operationId, responses = {} } = item[method]!;
          return { method: method.toUpperCase(), path, operationId, responses };
        }),
      )
      .sort((a, b) => rankOf(a.path).localeCompare(rankOf(b.path)));
    this.bases = [[], ...servers.map(({ url }) => segmentsOf(url.replace(/^[^/]*\/\/[^/]*/, '')))];
  }

  withId(operationId: string | undefined): DocumentedOperation | undefined {
    return operationId === undefined ? undefined : this.all.find((it) => it.operationId === operationId);
  }

  /** As the router does: a fixed segment beats a placeholder, from the left, and HEAD follows GET. */
  at(method: string, url: string): DocumentedOperation | undefined {
    const sent = segmentsOf(url.replace(/[?#].*/s, ''));
    const atPath = this.all.filter(({ path }) =>
      this.bases.some((base) => {
        const template = [...base, ...segmentsOf(path)];
        return template.length === sent.length && template.every((segment, index) => fits(segment, sent[index]));
      }),
    );
    const by = (wanted: string): DocumentedOperation | undefined => atPath.find((it) => it.method === wanted);
    return by(method) ?? (method === 'HEAD' ? by('GET') : undefined);
  }
}

const rankOf = (path: string): string =>
  segmentsOf(path)
    .map((segment) => (!PLACEHOLDER.test(segment) ? 0 : segment.replace(PLACEHOLDER, '') ? 1 : 2))
    .join('');

// No regular expression: in a running app the path is a stranger's.
function fits(template: string, segment: string): boolean {
  const [first, ...others] = template.split(PLACEHOLDER).map((text) => encodeURI(text));
  const last = others.pop();
  if (last === undefined) return segment === first;
  let end = first.length;
  for (const text of others) {
    const start = segment.indexOf(text, end + 1);
    if (start < 0) return false;
    end = start + text.length;
  }
  return segment.startsWith(first) && segment.endsWith(last) && segment.length - last.length > end;
}
