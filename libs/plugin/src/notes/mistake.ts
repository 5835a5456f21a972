import { relative } from 'node:path';
import type ts from 'typescript';

/** Something in the source that the plugin cannot express, with the cure. */
export interface Mistake {
  readonly node: ts.Node;
  readonly message: string;
}

/** As in `src/book-room.ts:12:3`. */
export function placeOf(node: ts.Node): string {
  const file = node.getSourceFile();
  const { line, character } = file.getLineAndCharacterOfPosition(node.getStart());
  return `${relative(process.cwd(), file.fileName).replaceAll('\\', '/')}:${line + 1}:${character + 1}`;
}

const lineOf = ({ node, message }: Mistake): string => `${placeOf(node)} - ${message}`;

/** Commands that share a type share its mistakes. */
export const distinct = (mistakes: readonly Mistake[]): Mistake[] => [
  ...new Map(mistakes.map((it) => [lineOf(it), it])).values(),
];

export const reportOf = (mistakes: readonly Mistake[]): string =>
  ['nest-command-api/plugin cannot express these types:', ...distinct(mistakes).map(lineOf)].join('\n  ');

export function throwIfAny(mistakes: readonly Mistake[]): void {
  if (mistakes.length > 0) throw new Error(reportOf(mistakes));
}
