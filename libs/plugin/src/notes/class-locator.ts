import { dirname, relative } from 'node:path';
import ts from 'typescript';
import { resolved } from './decorators.js';

/** How emitted code reaches a class: by a name in scope, or as an export of a module. */
export interface ClassLocation {
  readonly name: string;
  readonly module?: string;
}

/** The file that will hold the reference. */
export interface Origin {
  readonly fileName: string;
  readonly needsExtensions: boolean;
  /** Where names in scope count; absent for a file that imports everything. */
  readonly scope?: ts.Node;
}

const importsOf = (file: ts.SourceFile): ts.StringLiteral[] =>
  file.statements.filter(ts.isImportDeclaration).map(({ moduleSpecifier }) => moduleSpecifier as ts.StringLiteral);

/** Whether a relative import in this file ends in `.js`. */
export function needsExtensions(file: ts.SourceFile): boolean {
  const relatives = importsOf(file).filter(({ text }) => text.startsWith('.'));
  return relatives.length > 0
    ? relatives.some(({ text }) => /\.[cm]?[jt]s$/.test(text))
    : file.impliedNodeFormat === ts.ModuleKind.ESNext;
}

/** Then an `import()` needs the ending, even in a CommonJS file. */
export function resolvesAsNode(program: ts.Program): boolean {
  const { module = ts.ModuleKind.CommonJS } = program.getCompilerOptions();
  return module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
}

/** Finds classes for the notes. The user's own import is of no use: it may be a type import, or in another file. */
export class ClassLocator {
  private readonly checker: ts.TypeChecker;
  private packageExports?: Map<ts.Symbol, ClassLocation>;

  constructor(private readonly program: ts.Program) {
    this.checker = program.getTypeChecker();
  }

  locate(symbol: ts.Symbol, { fileName, needsExtensions, scope }: Origin): ClassLocation | undefined {
    const declaration = symbol.declarations!.find(ts.isClassLike)!;
    const file = declaration.getSourceFile();
    if (file === scope?.getSourceFile() && ts.isClassDeclaration(declaration) && declaration.name) {
      const inScope = this.checker.resolveName(declaration.name.text, scope, ts.SymbolFlags.Value, true);
      // A namespace's members are renamed on the way out, and a name that the plugin adds would not be.
      const isSameBlock = !ts.isModuleBlock(declaration.parent) || declaration.parent === scope.parent;
      if (isSameBlock && inScope?.declarations?.includes(declaration)) return { name: declaration.name.text };
    }
    const fromPackage = file.isDeclarationFile ? this.exportsOfPackages().get(symbol) : undefined;
    if (fromPackage || file.fileName.includes('/node_modules/')) return fromPackage;

    const module = this.checker.getSymbolAtLocation(file);
    const exported = module && this.checker.getExportsOfModule(module).find((it) => this.valueOf(it) === symbol);
    if (!exported) return undefined;
    const path = relative(dirname(fileName), file.fileName)
      .replaceAll('\\', '/')
      .replace(/(?:\.d)?\.([cm]?)[jt]sx?$/, (_, prefix: string) => (prefix || needsExtensions ? `.${prefix}js` : ''));
    return { name: exported.name, module: path.startsWith('../') ? path : `./${path}` };
  }

  /** What the packages that the project imports have to offer. */
  private exportsOfPackages(): Map<ts.Symbol, ClassLocation> {
    if (this.packageExports) return this.packageExports;
    const found = new Map<ts.Symbol, ClassLocation>();
    const sources = this.program.getSourceFiles().filter(({ isDeclarationFile }) => !isDeclarationFile);
    const specifiers = new Map(sources.flatMap(importsOf).map((node) => [node.text, node]));
    for (const [specifier, node] of specifiers) {
      const module = specifier.startsWith('.') ? undefined : this.checker.getSymbolAtLocation(node);
      for (const exported of module ? this.checker.getExportsOfModule(module) : []) {
        const symbol = this.valueOf(exported);
        if (symbol && !found.has(symbol)) found.set(symbol, { name: exported.name, module: specifier });
      }
    }
    return (this.packageExports = found);
  }

  private valueOf(exported: ts.Symbol): ts.Symbol | undefined {
    return exported.declarations?.some(ts.isTypeOnlyExportDeclaration) ? undefined : resolved(exported, this.checker);
  }
}
