import ts from 'typescript';
import { resolved } from './decorators.js';

/**
 * The checker orders a union by when it first met each member, which differs from build to build. The document
 * must not: members go in the order in which the declaration, or an alias or enum that it names, has them.
 */
export function inWrittenOrder<T extends string | number>(
  values: readonly T[],
  declaration: ts.Node,
  checker: ts.TypeChecker,
): T[] {
  const written: string[] = [];
  const seen = new Set<ts.Node>();
  const visit = (node: ts.Node): void => {
    if (seen.has(node) || ts.isDecorator(node)) return;
    seen.add(node);
    if (ts.isStringLiteralLike(node) || ts.isNumericLiteral(node)) written.push(node.text);
    const symbol = ts.isIdentifier(node) ? resolved(checker.getSymbolAtLocation(node), checker) : undefined;
    if (symbol && symbol.flags & NAMES_LITERALS) symbol.declarations?.forEach(visit);
    ts.forEachChild(node, visit);
  };
  visit(declaration);
  const position = (value: T): number => written.indexOf(String(value));
  return [...new Set(values)].sort((a, b) => position(a) - position(b) || (a < b ? -1 : 1));
}

const NAMES_LITERALS = ts.SymbolFlags.TypeAlias | ts.SymbolFlags.Enum | ts.SymbolFlags.Variable;
