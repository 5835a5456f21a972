import { unableToMap } from '../problem/problem-exception.js';
import type { Match } from './route-table.js';

/** The decoded placeholders by name, or nothing if one is not valid percent-encoding. */
export function pathValuesOf({ route, values }: Match): Record<string, string> | undefined {
  try {
    return Object.fromEntries(route.names.map((name, index) => [name, decodeURIComponent(values[index])]));
  } catch {
    return undefined;
  }
}

export const undecodablePath = (): Error => unableToMap('The path must be percent-encoded UTF-8. Write "%" as "%25".');
