import ts from 'typescript';
import type { Comment } from '../../../support/src/index.js';

/** The doc comment on a declaration. Its first paragraph is the summary. `isText` makes its examples text. */
export function commentOf(declaration: ts.Node | undefined, isText = false): Comment | undefined {
  const block = declaration && docBlocksOf(declaration).at(-1);
  if (!block) return undefined;
  const tagged = (name: string): string[] =>
    (block.tags ?? []).filter(({ tagName }) => tagName.text === name).map(({ comment }) => textOf(comment));
  const [summary, ...paragraphs] = textOf(block.comment).split(/[ \t]*\n\s*\n/);
  const deprecations = tagged('deprecated');
  const advice = deprecations.filter(Boolean).map((text) => `Deprecated: ${text}`);
  const examples = tagged('example')
    .filter(Boolean)
    .map((text) => exampleOf(text, isText));
  return {
    summary: summary.replace(/\s*\n\s*/g, ' ') || undefined,
    details: [...paragraphs, ...tagged('remarks'), ...advice].join('\n\n') || undefined,
    examples: examples.length > 0 ? examples : undefined,
    deprecated: deprecations.length > 0 || undefined,
    readOnly: tagged('readonly').length > 0 || undefined,
  };
}

const docBlocksOf = (node: ts.Node): ts.JSDoc[] => node.getChildren().filter(ts.isJSDoc);

const textOf = (comment: ts.JSDoc['comment']): string =>
  (ts.getTextOfJSDocComment(comment) ?? '')
    .replace(/\r\n?/g, '\n')
    .replace(/\{@link\s+([^\s|}]+)[\s|]*([^}]*)\}/g, (_, target: string, label: string) =>
      label && target.includes('://') ? `[${label}](${target})` : label || target,
    )
    .trim();

/** An example is a JSON or JavaScript literal, in a code fence or not. Anything else is text. */
function exampleOf(written: string, isText: boolean): unknown {
  const text = written.replace(/^```\w*\n([^]*)\n\s*```$/, '$1');
  const { statements } = ts.createSourceFile('example.ts', `(${text}\n)`, ts.ScriptTarget.Latest);
  const [statement] = statements;
  const value =
    statements.length === 1 && ts.isExpressionStatement(statement) ? valueOf(statement.expression) : undefined;
  return value === undefined || (isText && value !== null && typeof value !== 'string') ? text : value;
}

function valueOf(node: ts.Node): unknown {
  // The parser recovers from errors, so `12 High Street` must not pass for 12.
  if (node.flags & ts.NodeFlags.ThisNodeHasError) return undefined;
  if (ts.isParenthesizedExpression(node)) return valueOf(node.expression);
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken) {
    return ts.isNumericLiteral(node.operand) ? -Number(node.operand.text) : undefined;
  }
  if (ts.isArrayLiteralExpression(node)) {
    const items = node.elements.map(valueOf);
    return items.includes(undefined) ? undefined : items;
  }
  if (ts.isObjectLiteralExpression(node)) {
    const entries = node.properties.map((member) =>
      ts.isPropertyAssignment(member) && 'text' in member.name ? [member.name.text, valueOf(member.initializer)] : [],
    );
    return entries.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(entries);
  }
  return KEYWORDS.get(node.kind);
}

const KEYWORDS = new Map([
  [ts.SyntaxKind.TrueKeyword, true],
  [ts.SyntaxKind.FalseKeyword, false],
  [ts.SyntaxKind.NullKeyword, null],
]);
