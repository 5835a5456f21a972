import { randomBytes } from 'node:crypto';

/** The title's words and a random end, so that two articles can have one title and none is called "feed". */
export function slugFor(title: string): string {
  const words =
    title
      .slice(0, 80)
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return [...words, randomBytes(5).toString('hex')].join('-');
}
