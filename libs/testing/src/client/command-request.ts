import type { Input, Operation, ServedOperation } from '../../../core/src/index.js';
import { isObject, LIST_SEPARATORS } from '../../../support/src/index.js';
import { isJson } from '../check/reply-body.js';
import type { WireRequest } from './exchange.js';
import { toWire } from './wire-values.js';

type Given = readonly [Input, unknown];
type Pair = [string, string];

/** The request that binds to these values: each goes to its field's source, under its name on the wire. */
export async function requestFor(route: ServedOperation, values: object): Promise<WireRequest> {
  const { operation } = route;
  const given = operation.inputs
    .map((input): Given => [input, Reflect.get(values, input.field.property)])
    .filter(([, value]) => value !== undefined);
  const from = (source: Input['source']): Given[] => given.filter(([input]) => input.source === source);
  const textsFrom = (source: Input['source']): Pair[] =>
    from(source).map(([{ field }, value]) => {
      const text = String(toWire(field.shape, value));
      return [field.name, field.from?.ifMatch ? `"${encodeURIComponent(text)}"` : text];
    });

  const path = pathOf(route, Object.fromEntries(textsFrom('path')));
  const query = String(new URLSearchParams(from('query').flatMap(pairsOf)));
  const cookies = textsFrom('cookie').map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
  const { type, body } = await bodyOf(operation, from('body'));
  return {
    method: operation.method,
    url: query ? `${path}?${query}` : path,
    headers: {
      'content-type': type,
      cookie: cookies.join('; ') || undefined,
      ...Object.fromEntries(textsFrom('header')),
    },
    body,
  };
}

/** Throws on a key that no request could carry, since the test would not send what it says. */
export function assertSendable({ message, inputs }: Operation, values: object): void {
  for (const key of Object.keys(values)) {
    const source = inputs.find(({ field }) => field.property === key)?.source;
    if (!source) throw new TypeError(`${message.name} has no field ${key} that a request can set.`);
    if (source === 'claim' || source === 'user') {
      throw new TypeError(`${message.name}.${key} comes from the token. Give it through as().`);
    }
  }
}

function pathOf(route: ServedOperation, values: Record<string, string>): string {
  const { message, inputs, path: template } = route.operation;
  const missing = inputs.find(({ source, field }) => source === 'path' && !values[field.name]);
  if (missing) throw new TypeError(`${message.name} needs a value for {${missing.field.name}} in ${template}.`);
  const path = route.pathWith(values);
  if (path !== undefined) return path;
  throw new TypeError(`With these values, ${template} would not reach ${message.name}. Use request() for such a path.`);
}

function pairsOf([{ field }, value]: Given): Pair[] {
  const separator = LIST_SEPARATORS[field.from?.style ?? ''];
  const flatten = (name: string, part: unknown): Pair[] => {
    if (part === undefined) return [];
    if (isObject(part)) return Object.entries(part).flatMap(([key, member]) => flatten(`${name}[${key}]`, member));
    if (!Array.isArray(part)) return [[name, String(part ?? '')]];
    if (separator) return [[name, part.join(separator)]];
    return part.flatMap((item, index) => flatten(isObject(item) ? `${name}[${index}]` : name, item));
  };
  return flatten(field.name, toWire(field.shape, value));
}

const isFile = ({ field }: Input): boolean => field.from?.file !== undefined;

async function bodyOf(
  { consumes, inputs, options }: Operation,
  given: Given[],
): Promise<{ type?: string; body?: Buffer }> {
  if (options.bodyKey) return jsonBody(consumes[0], { [options.bodyKey]: contentOf(given) });
  if (given.length === 0) return {};
  const [[first, whole]] = given;
  if (first.wholeBody && isFile(first)) {
    const file = await fileOf(whole);
    const type = file.type || consumes.find((it) => !it.includes('*'));
    return { type: type ?? 'application/octet-stream', body: Buffer.from(await file.arrayBuffer()) };
  }
  const json = inputs.some(isFile) ? undefined : consumes.find(isJson);
  if (json) return jsonBody(json, contentOf(given));
  if (first.wholeBody && typeof whole === 'string') return { type: consumes[0], body: Buffer.from(whole) };

  const pairs = given.filter(([input]) => !isFile(input)).flatMap(pairsOf);
  if (!consumes.includes('multipart/form-data')) {
    return { type: consumes[0], body: Buffer.from(String(new URLSearchParams(pairs))) };
  }
  const form = new FormData();
  for (const [name, text] of pairs) form.append(name, text);
  for (const [{ field }, value] of given.filter(([input]) => isFile(input))) {
    for (const file of [value].flat()) form.append(field.name, await fileOf(file));
  }
  const encoded = new Response(form);
  return { type: encoded.headers.get('content-type')!, body: Buffer.from(await encoded.arrayBuffer()) };
}

const jsonBody = (type: string, content: unknown) => ({ type, body: Buffer.from(JSON.stringify(content)) });

function contentOf(given: Given[]): unknown {
  const members = given.map(([{ field }, value]) => [field.name, toWire(field.shape, value)]);
  return given[0]?.[0].wholeBody ? members[0][1] : Object.fromEntries(members);
}

/** From an `Upload` or a `Buffer`. */
async function fileOf(value: unknown): Promise<File> {
  if (Buffer.isBuffer(value)) return new File([new Uint8Array(value)], 'file');
  const upload = value as { name: string; type: string; bytes(): Promise<Buffer> };
  if (typeof upload?.bytes !== 'function') throw new TypeError('Give a file as Upload.from(content), or as a Buffer.');
  return new File([new Uint8Array(await upload.bytes())], upload.name || 'file', { type: upload.type });
}
