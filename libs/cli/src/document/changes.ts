import type { Diff } from 'api-smart-diff';
import { type Change, valuesOf } from './change.js';
import { changesOutsidePaths, plainChanges } from './other-changes.js';
import { securityChanges } from './security-changes.js';

type Path = Diff['path'];

const VERBS: Record<string, string> = { add: 'added', remove: 'removed', replace: 'changed', rename: 'renamed' };

/** What changed. In operations references are followed, so that a schema counts wherever it is used. */
export async function changesBetween(before: object, after: object): Promise<Change[]> {
  const { apiCompare } = await import('api-smart-diff');
  const { diffs, merged } = apiCompare(before, after);
  const changes = diffs
    .filter(({ path }) => path[0] === 'paths' && path[3] !== 'security' && path.at(-1) !== '$ref')
    .map((diff) => ({ text: describe(diff, merged), breaking: isBreaking(diff) !== isWholeEnum(diff, diffs, merged) }));
  const distinct = new Map(changes.map((change) => [change.text, change])).values();
  const all = [...distinct, ...securityChanges(before, after), ...changesOutsidePaths(before, after)];
  // A difference that means nothing to a client, such as the order of a list, still makes a file stale.
  return all.length > 0 ? all : plainChanges(before, after);
}

/** The library's verdict, but for the cases in which it misses a break or sees one where there is none. */
function isBreaking({ type, action, path, before, after }: Diff): boolean {
  const [part, status] = path.slice(3);
  const inReply = part === 'responses';
  const isProperty = placeIn(path).endsAtProperty;
  if (inReply && !/^[23]/.test(String(status ?? 2))) return false;
  if (isProperty) return inReply ? action === 'remove' : type === 'breaking';
  if (part === 'requestBody' && path.length === 4 && action === 'add') return after.required === true;
  const keyword = path.includes('schema') && path.at(-1);
  if (keyword === 'type') return inReply ? !fits(after, before) : !fits(before, after);
  if (keyword === 'nullable') return inReply ? after === true : before === true;
  if (keyword === 'additionalProperties' && [before, after].includes(false)) return !inReply && after === false;
  return type === 'breaking';
}

/** The library judges a new enum as more values, though it allows fewer, and a dropped one the other way round. */
function isWholeEnum({ path, action }: Diff, all: readonly Diff[], merged: unknown): boolean {
  if (path.at(-2) !== 'enum' || placeIn(path).keyword !== 'enum' || action === 'replace') return false;
  const list = path.slice(0, -1);
  const alike = all.filter((other) => other.action === action && list.every((step, at) => other.path[at] === step));
  return alike.length === (valueAt(merged, list) as unknown[] | undefined)?.length;
}

/** Whether each value of the one schema `type` is also a value of the other. */
function fits(narrow: unknown, wide: unknown): boolean {
  if (wide === undefined || narrow === undefined) return wide === undefined;
  const allowed = [wide].flat();
  return [narrow].flat().every((type) => allowed.includes(type) || (type === 'integer' && allowed.includes('number')));
}

/** The field and the keyword that a path leads to, below its `schema`. */
function placeIn(path: Path): { field: string; keyword?: string; endsAtProperty: boolean } {
  const steps = path.includes('schema') ? path.slice(path.indexOf('schema') + 1) : [];
  let [field, endsAtProperty] = ['', false];
  while (steps.length > 0) {
    const step = String(steps.shift());
    endsAtProperty = step === 'properties' && steps.length === 1;
    if (step === 'properties' && steps.length > 0) field += `${field && '.'}${steps.shift()}`;
    else if (step === 'items') field += '[]';
    else if (/^(all|any|one)Of$/.test(step) && steps.length > 1) steps.shift();
    else return { field, keyword: step, endsAtProperty };
  }
  return { field, endsAtProperty };
}

function describe({ action, path, before, after }: Diff, merged: unknown): string {
  const [, url, method = '', part, key, member] = path;
  const operation = `${String(method).toUpperCase()} ${url}`.trim();
  if (!part) return `${operation}: ${VERBS[action]}`;

  const { field, keyword = path.includes('schema') ? undefined : member } = placeIn(path);
  const isShown = keyword || typeof (before ?? after) !== 'object';
  const shown = isShown ? valuesOf(before, after) : '';
  const place = [subjectOf(part, key, valueAt(merged, path.slice(0, 5))), field && `field ${field}`, keyword];
  return `${operation}: ${place.filter(Boolean).join(', ')} ${VERBS[action]}${shown && `: ${shown}`}`;
}

function subjectOf(part: Path[number], key: Path[number] | undefined, value: unknown): string {
  if (part === 'responses') return `reply ${key ?? ''}`.trim();
  if (part === 'requestBody') return key === 'required' ? 'body, required' : 'body';
  if (part !== 'parameters' || key === undefined) return String(part);
  const parameter = value as { in?: string; name?: string } | undefined;
  return `${parameter?.in} parameter ${parameter?.name}`;
}

const valueAt = (root: unknown, path: Path): unknown =>
  path.reduce((node, step) => (node as Record<string, unknown> | undefined)?.[step], root);
