import type { Source } from '../declare/source.decorators.js';
import type { Settings } from '../options.js';
import { ConstructorRefusal } from '../problem/problem-exception.js';
import type { PathStep } from '../problem/violations-exception.js';
import { numberReaderOf } from './json-body.js';
import type { PostponedChecks } from './postponed-checks.js';
import type { SchemaAnswers } from './schema-answers.js';

export interface Complaint {
  readonly type: string;
  readonly title: string;
  readonly parameters?: Record<string, unknown>;
}

export interface Fault extends Complaint {
  readonly source: Source;
  readonly path: readonly PathStep[];
}

/** Stands in for a value that could not be bound, so that binding goes on and finds the other faults. */
export class Refused {}

/** The state of binding one request: where we are in it, and what is wrong so far. */
export class BindingRun {
  source: Source = 'body';
  readonly path: PathStep[] = [];
  readonly faults: Fault[] = [];
  /** Asynchronous constraints that have not answered yet. */
  pending?: Promise<unknown>[];
  /** What a constructor or a constraint threw. It counts only if no fault explains it. */
  thrown?: { readonly error: unknown };
  /** The key that wraps the body. It begins every path into it. */
  bodyKey?: string;
  /** Absent until a field with `@ValidateIf` holds an object. */
  postponed?: PostponedChecks;
  isBodyRefused = false;
  private numberAt?: (path: readonly PathStep[]) => unknown;

  constructor(
    readonly limits: Settings['limits'],
    private readonly bodyText?: string,
    /** Absent until a Standard Schema is asked. */
    public answers?: SchemaAnswers,
  ) {}

  get isFull(): boolean {
    return this.faults.length >= this.limits.violations;
  }

  /** No constructor sees faulty values, or values that a schema has yet to judge. */
  mayConstruct(faultsBefore: number): boolean {
    return this.faults.length === faultsBefore && !this.isFull && !this.isBodyRefused && !this.answers?.isWaiting;
  }

  refuseConstruction(cause: unknown): void {
    this.thrown ??= { error: new ConstructorRefusal(cause) };
  }

  report(complaint: Complaint, source = this.source, path: readonly PathStep[] = this.path): void {
    if (this.isFull || (this.isBodyRefused && source === 'body')) return;
    this.faults.push({ ...complaint, source, path: this.onTheWire(source, path) });
  }

  /** One fault for the whole body, in place of one for each field that it lacks. */
  refuseBody(complaint: Complaint): void {
    this.report(complaint, 'body', []);
    this.isBodyRefused = true;
  }

  refuse(complaint: Complaint): Refused {
    this.report(complaint);
    return new Refused();
  }

  /** The current number of the body, as it was written. */
  writtenNumber(): unknown {
    if (this.source !== 'body' || this.bodyText === undefined) return undefined;
    return (this.numberAt ??= numberReaderOf(this.bodyText))(this.onTheWire('body', this.path));
  }

  private onTheWire(source: Source, path: readonly PathStep[]): PathStep[] {
    return source === 'body' && this.bodyKey !== undefined ? [this.bodyKey, ...path] : [...path];
  }
}
