import { parse, type Token } from 'path-to-regexp';

export type Part = Exclude<Token, { type: 'group' }>;

/** The parts between two slashes. */
export type Segment = readonly Part[];

/** The segments of a path in Nest's syntax: one list for each choice of its optional parts. */
export function segmentsOf(path: string): Segment[][] {
  try {
    return expand(parse(path).tokens).map(split);
  } catch {
    // A controller's path in Fastify's own syntax. Fastify's router orders those by itself.
    return [];
  }
}

function expand(tokens: readonly Token[]): Part[][] {
  return tokens.reduce<Part[][]>(
    (heads, token) => {
      const tails = token.type === 'group' ? [[], ...expand(token.tokens)] : [[token]];
      return heads.flatMap((head) => tails.map((tail) => [...head, ...tail]));
    },
    [[]],
  );
}

function split(parts: readonly Part[]): Segment[] {
  const segments: Part[][] = [[]];
  for (const part of parts) {
    if (part.type !== 'text') {
      segments.at(-1)!.push(part);
      continue;
    }
    part.value.split('/').forEach((value, index) => {
      if (index > 0) segments.push([]);
      if (value) segments.at(-1)!.push({ type: 'text', value });
    });
  }
  return segments.filter((segment) => segment.length > 0);
}

/** Equal for two segments that match the same text. */
export const signatureOf = (segment: Segment): string =>
  segment.map((part) => (part.type === 'text' ? part.value : part.type === 'param' ? '{}' : '{*}')).join('');

export const namesIn = (segments: readonly Segment[]): string[] =>
  segments.flat().flatMap((part) => (part.type === 'text' ? [] : [part.name]));
