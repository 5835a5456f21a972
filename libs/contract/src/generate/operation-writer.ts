import type { ContractField, ContractOperation, Success } from '../model/contract.js';
import { block, docComment, type Names, propertyKey, quoted } from './source-text.js';
import type { TypeWriter } from './type-writer.js';

/** The names that one operation has in generated code. */
export interface OperationNames {
  readonly base: 'Command' | 'Query';
  readonly message: string;
  readonly result: string;
  readonly handler: string;
}

export function namesOf({ id, route, method }: ContractOperation, names: Names): OperationNames {
  const base = method === 'GET' || method === 'HEAD' ? 'Query' : 'Command';
  const words = id === route ? route.replace(method, method.toLowerCase()).replaceAll('{', ' by ') : id;
  const message = names.take(words, base);
  const [result, handler] = [names.take(`${message}Result`, 'Type'), names.take(`${message}Handler`, 'Class')];
  return { base, message, result, handler };
}

/** Writes each operation as a class and a result type. */
export class OperationWriter {
  /** The names of Nest's and of this package's that were written so far. */
  readonly used = new Set<string>();

  /** `contract` is the name that tells this document from the app's others. */
  constructor(
    private readonly types: TypeWriter,
    private readonly contract?: string,
  ) {}

  declarations(operation: ContractOperation, { base, message, result }: OperationNames): string[] {
    const { id, route, object, fields } = operation;
    const options = this.contract === undefined ? '' : `, { contract: ${quoted(this.contract)} }`;
    const comment = docComment([object.summary, object.description, route], object.deprecated);
    return [
      `${comment}@${this.use('Implements')}(${quoted(id)}${options})
export class ${message} extends ${this.use(base)}<${result}> ${block(fields.map((field) => this.member(field)))}`,
      `export type ${result} = ${this.resultOf(operation)};`,
    ];
  }

  private member({ property, schema, file, isAlwaysSet, description, parameter }: ContractField): string {
    const type = file ? this.use('Upload') + (file === 'many' ? '[]' : '') : this.types.codeOf(schema, 'request');
    const comment = this.types.commentOf(schema, description, parameter?.deprecated);
    return `${comment}${propertyKey(property)}${isAlwaysSet ? '!' : '?'}: ${type};`;
  }

  private resultOf({ method, successes }: ContractOperation): string {
    const bare = [...new Set(successes.map((success) => this.contentOf(success)))];
    // No result is a 404 on GET, and a 204 where the document has one.
    const mayBeEmpty = method === 'GET' || successes.some(({ status }) => status === 204);
    const plain = [...new Set([bare[0], ...(mayBeEmpty ? ['undefined'] : [])])].join(' | ');
    const needsReply = successes.length > 1 || successes.some(({ status, hasHeaders }) => hasHeaders || status >= 300);
    const own = plain === 'undefined' ? 'void' : plain;
    return needsReply ? `${own} | ${this.use('Reply')}<${bare.join(' | ')}>` : own;
  }

  private contentOf({ content, mediaTypes }: Success): string {
    if (!content) return 'undefined';
    if (content.kind === 'json') return this.types.codeOf(content.schema, 'result');
    if (mediaTypes[0] === 'text/event-stream') return 'AsyncIterable<unknown>';
    return content.kind === 'text' ? 'string' : this.use('StreamableFile');
  }

  private use(name: string): string {
    this.used.add(name);
    return name;
  }
}
