import { type ServedOperation, type ViolationInit, ViolationsException } from '../../core/src/index.js';
import type { ToolArgument } from './tool-arguments.js';

/** A call, as a request to the operation's route. */
export interface ToolRequest {
  readonly url: string;
  readonly headers: Record<string, string>;
  readonly body?: string;
}

type Plain = Record<string, unknown>;

/** Why a value cannot be written into a request unchanged. */
class Unwritable extends Error {}

/** Throws a `ViolationsException` for what no request could say. All other judging is left to the route. */
export function requestFor(served: ServedOperation, known: readonly ToolArgument[], given: Plain): ToolRequest {
  const path: Record<string, string> = {};
  const query = new URLSearchParams();
  const headers: Record<string, string> = {};
  const members: [string, unknown][] = [];
  let whole: unknown;
  const hasMembers = known.some(({ place }) => place === 'body');

  const put = ({ place, wireName, separator }: ToolArgument, value: unknown): void => {
    refuseRounded(value);
    if (place === 'body') members.push([wireName, value]);
    else if (place === 'whole body') whole = value;
    else if (place === 'path') path[wireName] = pathTextOf(value);
    else if (value === undefined || value === null) return;
    else if (place === 'query') appendTo(query, wireName, value, separator);
    else if (/^if-match$/i.test(wireName)) headers['if-match'] = headerTextOf(tagOf(textOf(value, ',')));
    else headers[wireName.toLowerCase()] = headerTextOf(value);
  };

  const violations: ViolationInit[] = [];
  const refuse = ({ name, place }: ToolArgument, reason: string): number =>
    violations.push({ in: place === 'whole body' ? 'body' : place, propertyPath: name, title: `${name} ${reason}` });
  for (const argument of known) {
    try {
      put(argument, Object.hasOwn(given, argument.name) ? given[argument.name] : undefined);
    } catch (error) {
      if (!(error instanceof Unwritable)) throw error;
      refuse(argument, error.message);
    }
  }
  // The route drops or refuses these, as the app has chosen.
  for (const key of Object.keys(given).filter(
    (it) => !known.some(({ name, wireName }) => it === name || it === wireName),
  )) {
    if (hasMembers) members.push([key, given[key]]);
    else query.append(key, '');
  }

  const target = violations.length === 0 ? served.pathWith(path) : undefined;
  if (!target && violations.length === 0) {
    for (const argument of known.filter(({ place }) => place === 'path'))
      refuse(argument, 'must not name another route');
  }
  if (!target) throw new ViolationsException(violations);
  const content = hasMembers ? Object.fromEntries(members) : whole;
  const { bodyKey } = served.operation.options;
  const body = JSON.stringify(bodyKey === undefined ? content : { [bodyKey]: content });
  return { url: query.size > 0 ? `${target}?${query}` : target, headers, body };
}

/** The JSON parser has rounded such an integer already, and writing it again would hide that. */
function refuseRounded(value: unknown): void {
  const pending = [value];
  for (const item of pending) {
    if (typeof item === 'object' && item !== null) for (const member of Object.values(item)) pending.push(member);
    // From 1e21 on a number is written with an exponent, which no integer field accepts.
    else if (Number.isInteger(item) && !Number.isSafeInteger(item) && Math.abs(item as number) < 1e21) {
      throw new Unwritable('must give an integer past 2^53 as text');
    }
  }
}

function textOf(value: unknown, separator?: string): string {
  if (Array.isArray(value) && separator) {
    const items = value.map((item) => textOf(item));
    if (items.some((item) => item.includes(separator))) throw new Unwritable(`must have no "${separator}" in an item`);
    return items.join(separator);
  }
  if (typeof value === 'object') throw new Unwritable('must be text, a number or a boolean');
  if (/\p{Surrogate}/u.test(String(value))) throw new Unwritable('must be valid Unicode');
  return String(value);
}

function pathTextOf(value: unknown): string {
  const text = textOf(value ?? '', ',');
  if (text === '') throw new Unwritable('is required');
  return text;
}

/** An agent gives a version from a result as often as the tag that was made from it. */
const tagOf = (text: string): string => (/^(\*|(W\/)?".*")$/.test(text) ? text : `"${encodeURIComponent(text)}"`);

function headerTextOf(value: unknown): string {
  const text = textOf(value, ',');
  if (/[^ -~]/.test(text)) throw new Unwritable('must be printable ASCII');
  return text;
}

function appendTo(query: URLSearchParams, key: string, value: unknown, separator?: string): void {
  if (value === null) return;
  if (typeof value !== 'object' || (Array.isArray(value) && separator))
    return query.append(key, textOf(value, separator));
  const isFlatList = Array.isArray(value) && value.every((item) => typeof item !== 'object');
  for (const [name, member] of Object.entries(value)) {
    if (/[[\]]/.test(name)) throw new Unwritable('must have no brackets in its keys');
    appendTo(query, isFlatList ? key : `${key}[${name}]`, member);
  }
}
