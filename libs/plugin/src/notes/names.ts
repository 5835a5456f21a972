import ts from 'typescript';

export const capitalized = (text: string): string =>
  text.replace(/(?:^|[^A-Za-z0-9]+)(.?)/g, (_, first: string) => first.toUpperCase());

export function typeArgumentsOf(type: ts.Type, checker: ts.TypeChecker): readonly ts.Type[] {
  const { target } = type as Partial<ts.TypeReference>;
  // The checker's list ends with the type of `this`.
  return target ? checker.getTypeArguments(type as ts.TypeReference).slice(0, target.typeParameters?.length ?? 0) : [];
}

/** The name of a type's schema, as `PagedBooking` for `Paged<Booking>`. A type literal has none. */
export function nameOfType(type: ts.Type, checker: ts.TypeChecker): string | undefined {
  const partOf = (argument: ts.Type): string => {
    if (argument.flags & ts.TypeFlags.TypeParameter) return '';
    if (checker.isArrayType(argument)) return `${partOf(typeArgumentsOf(argument, checker)[0])}List`;
    const isUnnamed = !argument.aliasSymbol && !(argument.flags & NAMED_UNIONS);
    if (isUnnamed && argument.isUnion()) return argument.types.map(partOf).sort().join('');
    const isObject = argument.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
    return nameOfType(argument, checker) ?? (isObject ? 'Object' : capitalized(checker.typeToString(argument)));
  };
  if (type.aliasSymbol) return type.aliasSymbol.name + (type.aliasTypeArguments ?? []).map(partOf).join('');
  const declaration = type.symbol?.declarations?.find((it) => ts.isClassLike(it) || ts.isInterfaceDeclaration(it));
  return declaration?.name && declaration.name.text + typeArgumentsOf(type, checker).map(partOf).join('');
}

const NAMED_UNIONS = ts.TypeFlags.Boolean | ts.TypeFlags.EnumLike;

/** Whether the type is a class or an interface of that name, or extends one. */
export const isNamed = (type: ts.Type, name: string): boolean =>
  type.symbol?.name === name ||
  (((type as ts.TypeReference).target ?? type).getBaseTypes() ?? []).some((base) => isNamed(base, name));

/** Whether it is the class of that name in this package, and not a user's `Page` or `Reply`. */
export const isOwn = ({ symbol }: ts.Type, name: string): boolean =>
  symbol?.name === name &&
  /\/core\/src\/(result|declare)\/[\w-]+(\.d)?\.ts$/.test(symbol.valueDeclaration?.getSourceFile().fileName ?? '');

export const isBytes = (type: ts.Type): boolean => ['Buffer', 'Uint8Array'].includes(type.symbol?.name);
