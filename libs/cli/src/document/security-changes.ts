import { isDeepStrictEqual } from 'node:util';
import type { Change } from './change.js';

type Requirement = Record<string, string[]>;

interface Secured {
  security?: Requirement[];
  paths?: Record<string, Record<string, { security?: Requirement[]; responses?: object } | undefined> | undefined>;
}

/** Requirements are alternatives, and an operation without any has the document's, which a plain diff cannot know. */
export function* securityChanges(before: Secured, after: Secured): Iterable<Change> {
  for (const [path, item = {}] of Object.entries(before.paths ?? {})) {
    for (const [method, old] of Object.entries(item)) {
      const current = after.paths?.[path]?.[method];
      if (!old?.responses || !current) continue;
      const [was, is] = [old.security ?? before.security ?? [], current.security ?? after.security ?? []];
      if (isDeepStrictEqual(was, is)) continue;
      yield {
        text: `${method.toUpperCase()} ${path}: security changed: ${JSON.stringify(was)} to ${JSON.stringify(is)}`,
        breaking: !waysIn(was).every((held) => waysIn(is).some((needed) => satisfies(held, needed))),
      };
    }
  }
}

const waysIn = (requirements: Requirement[]): Requirement[] => (requirements.length > 0 ? requirements : [{}]);

const satisfies = (held: Requirement, needed: Requirement): boolean =>
  Object.entries(needed).every(([scheme, scopes]) => scheme in held && scopes.every((it) => held[scheme].includes(it)));
