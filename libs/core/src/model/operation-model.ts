import type { IncomingHttpHeaders } from 'node:http';
import type { OperationDeclaration } from '../declare/api.decorator.js';
import type { Input } from './operation.js';
import type { Shape } from './shape.js';

type TextSource = 'path' | 'query' | 'header' | 'cookie';

/** A declaration from an extension. */
export interface SuppliedDeclaration extends OperationDeclaration {
  /** In place of the fields and the result that the class would declare. */
  readonly model?: OperationModel;
}

/** What an operation takes and gives, where an extension knows that from elsewhere than the class, as from a contract. */
export interface OperationModel {
  /** The class can add constraints to these, and fields from the token. */
  readonly inputs: readonly Input[];
  readonly consumes: readonly string[];
  readonly returns?: Shape;
  /** Gives the value of each input by its property, and reports to `sent` all that is wrong. */
  read(sent: SentRequest): Readonly<Record<string, unknown>>;
  /** Keeps of a result what may go out. `free` filters a free-form value, and `status` is one that a `Reply` chose. */
  filter(result: unknown, free: (value: unknown) => unknown, status?: number): unknown;
}

/** A request as core has parsed it, within the module's limits. */
export interface SentRequest {
  readonly headers: IncomingHttpHeaders;
  /** Absent for an empty body. */
  readonly body: unknown;
  /** The body is text or a form, and its values have no types yet. */
  readonly bodyIsText: boolean;
  readonly refusesUnknownKeys: boolean;
  keysIn(source: TextSource): readonly string[];
  /** A text, a list for a repeated key, an object for `name[key]`, or a symbol for bytes that are not UTF-8. */
  textIn(source: TextSource, name: string): unknown;
  /** Gives text the types that a JSON Schema asks for, where it can be read as those. References start at `root`. */
  convert(source: TextSource | 'body', text: unknown, schema: object, root: object): unknown;
  /** Gives `false` once the reply can hold no more violations. */
  report(
    source: TextSource | 'body',
    path: readonly (string | number)[],
    complaint: { type: string; title: string; parameters?: Record<string, unknown> },
  ): boolean;
}
