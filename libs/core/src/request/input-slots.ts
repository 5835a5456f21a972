import { LIST_SEPARATORS } from '../../../support/src/index.js';
import { JsonSchemaGuide } from '../model/json-schema-guide.js';
import type { Input } from '../model/operation.js';
import { type Field, isScalar, type Shape } from '../model/shape.js';
import type { Settings } from '../options.js';
import { type Converters, memberReader } from './converters.js';
import { expectedVersionTaker } from './expected-version.js';
import { checkDepth } from './json-body.js';
import type { Slot } from './binding-steps.js';
import type { RequestParts } from './request-parts.js';
import { nestedValueIn, type TextPairs, valueIn } from './text-pairs.js';

type Take = Slot<RequestParts>['take'];
type Plain = Record<string, unknown>;

const NOTHING: Plain = Object.freeze({});

const asObject = (pairs: TextPairs): Plain =>
  Object.fromEntries([...pairs.keys()].map((key) => [key, valueIn(pairs, key)]));

/** Reads one field of a command from its source. */
export function slotOf(input: Input, converters: Converters, settings: Settings): Slot<RequestParts> {
  const { field, source, wholeBody } = input;
  const take = takerOf(input, converters, settings);
  const step = wholeBody ? undefined : field.name;
  if (source !== 'body' || wholeBody || field.from || !settings.mergeQuery)
    return { field, step, sourceIn: () => source, take };

  const fromQuery = queryTaker(field, converters, settings);
  const read = memberReader(field.name);
  const isMerged = ({ body, query }: RequestParts): boolean =>
    read((body ?? NOTHING) as Plain) === undefined && nestedValueIn(query, field.name) !== undefined;
  return {
    field,
    step,
    sourceIn: (parts) => (isMerged(parts) ? 'query' : 'body'),
    take: (parts, run) => (run.source === 'query' ? fromQuery : take)(parts, run),
  };
}

function takerOf({ field, source, wholeBody }: Input, converters: Converters, settings: Settings): Take {
  const { name } = field;
  switch (source) {
    case 'body':
      return bodyTaker(field, wholeBody === true, converters);
    case 'query':
      return queryTaker(field, converters, settings);
    case 'path': {
      const convert = converters.field(field, 'text', ',');
      return ({ request: { params } }, run) => convert(params[name], params, run);
    }
    case 'header': {
      if (field.from?.ifMatch) return expectedVersionTaker(field, converters);
      const convert = converters.field(field, 'text', /[ \t]?,[ \t]*/);
      const lowerCaseName = name.toLowerCase();
      return (parts, run) => convert(parts.header(lowerCaseName), parts.request.headers, run);
    }
    case 'cookie': {
      const convert = converters.field(field, 'text', ',');
      return ({ cookies }, run) =>
        convert(valueIn(cookies, name), field.transformIn ? asObject(cookies) : NOTHING, run);
    }
    case 'claim': {
      // "sub" is always text, though the id in it may be a number.
      const [fromText, fromJson] = [converters.field(field, 'text', ' '), converters.field(field, 'json')];
      return (parts, run) => {
        // Issuers write null for what they do not know.
        const claim = field.nullable ? parts.claim(name) : (parts.claim(name) ?? undefined);
        // Many issuers write it as a number all the same.
        if (name === 'sub' && Number.isSafeInteger(claim)) return fromText(String(claim), parts.claims!, run);
        return (typeof claim === 'string' ? fromText : fromJson)(claim, parts.claims ?? NOTHING, run);
      };
    }
    case 'user':
      return ({ request }) => request.user ?? undefined;
  }
}

function bodyTaker(field: Field, isWhole: boolean, converters: Converters): Take {
  const [fromJson, fromText] = [converters.field(field, 'json'), converters.field(field, 'text')];
  if (isWhole) {
    const whenEmpty = field.required && takesObject(field.shape) ? NOTHING : undefined;
    return ({ body = whenEmpty, bodyMode }, run) => (bodyMode === 'json' ? fromJson : fromText)(body, NOTHING, run);
  }
  const read = memberReader(field.name);
  return ({ body = NOTHING, bodyMode }, run) =>
    (bodyMode === 'json' ? fromJson : fromText)(read(body as Plain), body as Plain, run);
}

function takesObject(shape: Shape): boolean {
  if (shape.kind === 'schema') return new JsonSchemaGuide(shape.input).types.has('object');
  return shape.kind === 'anyOf'
    ? shape.members.some(takesObject)
    : ['object', 'map', 'union', 'any'].includes(shape.kind);
}

function queryTaker(field: Field, converters: Converters, { limits }: Settings): Take {
  const { name, shape, from, transformIn } = field;
  const convert = converters.field(field, 'text', LIST_SEPARATORS[from?.style ?? 'form']);
  const isNested = !isScalar(shape) && shape.kind !== 'list';
  return ({ query }, run) => {
    const raw = isNested ? nestedValueIn(query, name) : (valueIn(query, name) ?? nestedValueIn(query, name));
    checkDepth(raw, limits.depth);
    return convert(raw, transformIn ? asObject(query) : NOTHING, run);
  };
}
