import ts from 'typescript';

/** These decide a property's value or keep it off the wire, so its type is not read at all. */
const OVERRIDING = new Set(['FromUser', 'MatchesSchema']);

/** These say nothing about a type, so they cannot make up for one that is inexpressible. */
const NEUTRAL =
  /^(IsOptional|IsDefined|IsNotEmpty|ValidateIf|ValidateNested|Allow|Expose|From(Path|Query|Header|Cookie|Claim))$/;

/** These name classes whose fields go on the wire. */
const NAMING = /^(Type|ApiProperty(Optional)?)$/;

export const resolved = (symbol: ts.Symbol | undefined, checker: ts.TypeChecker): ts.Symbol | undefined =>
  symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

export const decoratorsOf = (node: ts.Node | undefined): readonly ts.Decorator[] =>
  (node && ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];

const calleeOf = ({ expression }: ts.Decorator): ts.Expression =>
  ts.isCallExpression(expression) ? expression.expression : expression;

export const argumentsOf = ({ expression }: ts.Decorator): readonly ts.Expression[] =>
  ts.isCallExpression(expression) ? expression.arguments : [];

/** The name under which a decorator was defined, whatever the import calls it. */
export function nameOf(decorator: ts.Decorator, checker: ts.TypeChecker): string {
  const symbol = resolved(checker.getSymbolAtLocation(calleeOf(decorator)), checker);
  return symbol?.declarations ? symbol.name : calleeOf(decorator).getText();
}

/** Whether it is `Api.Get` or one of its siblings. */
export const isOperation = (decorator: ts.Decorator, checker: ts.TypeChecker): boolean =>
  checker.getTypeAtLocation(calleeOf(decorator)).aliasSymbol?.name === 'OperationDecorator';

export interface Decoration {
  readonly overriding: boolean;
  readonly hidden: boolean;
  /** It can take the bytes of a file. */
  readonly takesBytes: boolean;
  /** A decorator may give the type that the plugin cannot. Only boot can tell, so the build lets it pass. */
  readonly mayStateType: boolean;
  readonly namedClasses: readonly ts.Type[];
}

export function decorationOf(declaration: ts.Node | undefined, checker: ts.TypeChecker): Decoration {
  const decorators = decoratorsOf(declaration).map((node) => ({ node, name: nameOf(node, checker) }));
  return {
    overriding: decorators.some(
      ({ node, name }) => OVERRIDING.has(name) || (name === 'Exclude' && argumentsOf(node).length === 0),
    ),
    hidden: decorators.some(({ name }) => name === 'ApiHideProperty'),
    takesBytes: decorators.some(({ name }) => name === 'FromFile'),
    mayStateType: decorators.some(({ name }) => !NEUTRAL.test(name)),
    namedClasses: decorators
      .filter(({ name }) => NAMING.test(name))
      .flatMap(({ node }) => argumentsOf(node).flatMap((argument) => classesIn(argument, checker))),
  };
}

/** The instance types of the classes that an expression mentions, as in `() => [Guest]`. */
export function classesIn(expression: ts.Node, checker: ts.TypeChecker): ts.Type[] {
  const found: ts.Type[] = [];
  const visit = (node: ts.Node): void => {
    const symbol = ts.isIdentifier(node) ? resolved(checker.getSymbolAtLocation(node), checker) : undefined;
    if (symbol && symbol.flags & ts.SymbolFlags.Class) found.push(checker.getDeclaredTypeOfSymbol(symbol));
    ts.forEachChild(node, visit);
  };
  visit(expression);
  return found;
}
