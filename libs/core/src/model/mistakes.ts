/** Collects what is wrong with the declarations, so that boot can report all of it at once. */
export class Mistakes {
  private readonly lines = new Set<string>();

  /** `where` is a class name, or `Class.field`. `what` says what is wrong and gives the cure. */
  add(where: string, what: string): void {
    this.lines.add(`${where}: ${what}`);
  }

  throwIfAny(): void {
    if (this.lines.size === 0) return;
    const count = new Set([...this.lines].map((line) => /^[^.:]*/.exec(line)![0])).size;
    const heading = `${count} ${count === 1 ? 'command' : 'commands'} cannot be served:`;
    throw new Error([heading, ...this.lines].join('\n  '));
  }
}

/** Thrown while one field is read, and recorded under that field's name. */
export class FieldMistake extends Error {}

/** One whose cure is a decorator on the property. */
export class UnknownType extends FieldMistake {}
