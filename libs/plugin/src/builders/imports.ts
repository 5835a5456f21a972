/** The modules that one file's notes import. They go at its end, so that the user's own load first. */
export class Imports {
  private readonly aliases = new Map<string, string>();

  aliasOf(module: string): string {
    if (!this.aliases.has(module)) this.aliases.set(module, `__commandApi${this.aliases.size}`);
    return this.aliases.get(module)!;
  }

  list(): [module: string, alias: string][] {
    return [...this.aliases];
  }
}
