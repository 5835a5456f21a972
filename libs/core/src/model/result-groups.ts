import type { PropertyFacts } from './property-facts.js';

/** The facts as they are once class-transformer's `groups` are asked for: what names one of them always applies. */
export function inResultGroups(facts: PropertyFacts, groups: readonly string[]): PropertyFacts {
  if (groups.length === 0) return facts;
  const unlocked = <T extends { groups?: string[] } | undefined>(options: T): T =>
    options?.groups?.some((group) => groups.includes(group)) ? { ...options, groups: undefined } : options;
  return {
    ...facts,
    expose: unlocked(facts.expose),
    transforms: facts.transforms.map((transform) => ({ ...transform, options: unlocked(transform.options) })),
  };
}
