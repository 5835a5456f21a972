import type { PathStep } from '../problem/violations-exception.js';

/** The part of a binding run that says where it is. */
interface Position {
  readonly path: PathStep[];
  readonly isFull: boolean;
  readonly limits: { readonly violations: number };
}

interface Held {
  readonly steps: { readonly path: readonly PathStep[]; readonly check: () => void }[];
  missing: number;
}

/**
 * The checks inside the value of a field with `@ValidateIf`. An object is bound before the one that holds it,
 * so they wait until that one is built and its condition can be asked.
 */
export class PostponedChecks {
  private current?: Held;
  private readonly byValue = new Map<unknown, Held>();

  constructor(private readonly run: Position) {}

  get isHolding(): boolean {
    return this.current !== undefined;
  }

  /** Takes a value, and keeps the checks that come up meanwhile. */
  during(take: () => unknown): unknown {
    const outer = this.current;
    const held: Held = (this.current = { steps: [], missing: 0 });
    const value = take();
    this.current = outer;
    if (held.steps.length > 0) this.byValue.set(value, held);
    return value;
  }

  hold(check: () => void): void {
    this.current!.steps.push({ path: [...this.run.path], check });
  }

  /** A short body can lack a great many fields, and a reply lists only so many. */
  holdMissing(report: () => void): void {
    if (this.current!.missing++ < this.run.limits.violations) this.hold(report);
  }

  resume(value: unknown): void {
    const held = this.byValue.get(value);
    if (!held) return;
    const { path } = this.run;
    const here = [...path];
    for (const step of held.steps) {
      if (this.run.isFull) break;
      path.splice(0, Infinity, ...step.path);
      step.check();
    }
    path.splice(0, Infinity, ...here);
  }
}
