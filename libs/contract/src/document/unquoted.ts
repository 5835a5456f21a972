import { isObject } from '../../../support/src/index.js';
import type { Bundle } from './bundler.js';
import { type Json, valueAt } from './openapi.js';
import { walk } from './structure.js';

const TEXTS = ['title', 'summary', 'description', 'operationId', 'name', 'version', 'pattern'];

/** YAML reads an unquoted `1.10` as the number 1.1. Where only text can stand, this gives back what was written. */
export function restoreUnquotedText({ document, spellingOf }: Bundle): void {
  const restore = (owner: Json, key: string): void => {
    const asText = (value: unknown, ...steps: string[]): unknown =>
      typeof value === 'number' || typeof value === 'boolean' ? (spellingOf(owner, steps) ?? String(value)) : value;
    const value = owner[key];
    if (value === undefined) return;
    owner[key] = Array.isArray(value)
      ? value.map((item, index) => asText(item, key, String(index)))
      : asText(value, key);
  };

  if (typeof document.swagger === 'number') document.swagger = document.swagger.toFixed(1);
  if (typeof document.openapi === 'number') document.openapi = document.openapi.toFixed(1);
  if (/^3\.\d$/.test(String(document.openapi))) document.openapi += '.0';

  walk(document, 'object', (node, kind) => {
    if (kind !== 'object' && kind !== 'schema') return;
    // People leave `description:` empty, which YAML reads as null.
    for (const key of ['description', 'summary']) if (node[key] === null) node[key] = '';
    for (const key of TEXTS) restore(node, key);
    for (const key of ['tags', 'required']) if (Array.isArray(node[key])) restore(node, key);
    const variables = kind === 'object' ? valueAt(node, ['variables']) : undefined;
    const isText =
      [node.type]
        .flat()
        .filter((type) => type !== 'null')
        .join() === 'string';
    for (const text of isObject(variables) ? Object.values(variables).filter(isObject) : isText ? [node] : []) {
      for (const key of ['default', 'const', 'enum']) restore(text, key);
    }
  });
}
