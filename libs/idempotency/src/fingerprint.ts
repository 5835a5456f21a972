import { createHash } from 'node:crypto';
import type { HttpRequest, Operation, RemainingWork, Shape } from '../../core/src/index.js';
import { digestOf } from '../../support/src/index.js';
import { isKeyHeader } from './idempotency-key.js';

export type Fingerprint = (request: HttpRequest, rest: RemainingWork) => Promise<string>;

/**
 * Hashes what the caller sent for the command's fields. Not the bound command: a default such as a new id
 * differs each time, and a rule such as "the name is free" fails for the very repeat that must be replayed.
 */
export function fingerprintOf({ inputs }: Operation): Fingerprint {
  const namesIn = (...sources: string[]): string[] =>
    inputs.filter(({ source }) => sources.includes(source)).map(({ field }) => field.name);
  // The option mergeQuery lets the query fill the body's fields.
  const queryNames = new Set(namesIn('query', 'body'));
  const headerNames = namesIn('header').filter((name) => !isKeyHeader(name));
  const cookieNames = new Set(namesIn('cookie'));
  const files = inputs.filter(({ field }) => holdsFiles(field.shape)).map(({ field }) => field.property);

  return async (request, rest) => {
    // Only binding reads these. Their bytes will not do: each retry has a new boundary.
    const isMultipart = /^multipart\//i.test(request.headers['content-type'] ?? '');
    const command = isMultipart || files.length > 0 ? await rest.bind() : undefined;
    const { params, headers, body, rawBody } = request;
    const query = new URLSearchParams(/\?.*/.exec(request.url)?.[0]);
    query.sort();
    return digestOf(
      params,
      [...query].filter(([key]) => queryNames.has(key) || queryNames.has(key.split('[')[0])),
      headerNames.map((name) => headers[name.toLowerCase()]),
      cookiesIn(headers.cookie, cookieNames),
      body ?? {},
      command ? files.map((property) => fileDigestOf(Reflect.get(command, property))) : missingFrom(body, rawBody),
    );
  };
}

const holdsFiles = (shape: Shape): boolean => (shape.kind === 'list' ? shape.item : shape).kind === 'file';

const cookiesIn = (header = '', names: ReadonlySet<string>): string[] =>
  header
    .split(';')
    .map((pair) => pair.trim())
    .filter((pair) => names.has(pair.split('=')[0]))
    .sort();

/** An `Upload` shows its own hash. */
const fileDigestOf = (file: unknown): unknown =>
  Array.isArray(file)
    ? file.map(fileDigestOf)
    : Buffer.isBuffer(file)
      ? createHash('sha256').update(file).digest('hex')
      : file;

/** What the parsed body does not show of the bytes. */
function missingFrom(body: unknown, rawBody: Buffer | undefined): unknown {
  const text = rawBody?.toString('latin1') ?? '';
  // It could not be read, or waits for a BodyDecoder.
  if (Object.keys(body ?? {}).length === 0 && !/^\s*(\{\s*\}\s*)?$/.test(text)) return text;
  // It has rounded these, but a bigint field gets every digit.
  return text.match(/\d{16,}/g)?.sort() ?? [];
}
