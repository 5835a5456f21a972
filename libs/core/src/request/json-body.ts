import { unableToMap } from '../problem/problem-exception.js';
import type { PathStep } from '../problem/violations-exception.js';

export function parseJson(text: string, depthLimit: number): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    if (text.includes('\0')) throw unableToMap('The body has NUL bytes, as UTF-16 and UTF-32 do. Send UTF-8.');
    // The engine's own message quotes the body.
    const position = / at position (\d+)( \(line \d+ column \d+\))?$/.exec((error as Error).message)?.[1];
    throw unableToMap(`The body is not valid JSON${position ? `, at position ${position}` : ''}.`);
  }
  if (opensMoreThan(depthLimit, text)) checkDepth(value, depthLimit);
  return value;
}

/** Most bodies have too few brackets to be too deep, and counting those is quicker than a walk. */
function opensMoreThan(limit: number, text: string): boolean {
  let count = 0;
  for (const bracket of ['{', '[']) {
    for (let at = text.indexOf(bracket); at >= 0; at = text.indexOf(bracket, at + 1)) if (++count > limit) return true;
  }
  return false;
}

export function checkDepth(value: unknown, limit: number): void {
  if (isDeeperThan(value, limit)) throw unableToMap(`The request is nested deeper than the limit of ${limit} levels.`);
}

function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (levels === 0) return true;
  if (Array.isArray(value)) return value.some((item) => isDeeperThan(item, levels - 1));
  for (const key in value) if (isDeeperThan((value as Record<string, unknown>)[key], levels - 1)) return true;
  return false;
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Gives the digits of a number in valid JSON as they were written. `JSON.parse` rounds those past 2^53. */
export function numberReaderOf(text: string): (path: readonly PathStep[]) => unknown {
  const quoted: unknown = JSON.parse(text.replace(STRING_OR_NUMBER, (it) => (it[0] === '"' ? it : `"${it}"`)));
  return (path) => path.reduce<unknown>((value, step) => (value as Record<PathStep, unknown>)?.[step], quoted);
}
