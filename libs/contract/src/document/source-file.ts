import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import type * as JsYaml from 'js-yaml';
import { ContractError } from '../contract.error.js';

export type Yaml = typeof JsYaml;

/** A place in a file. */
export interface Origin {
  readonly file: SourceFile;
  readonly steps: readonly string[];
}

export const nameOfUrl = (url: URL): string => (url.protocol === 'file:' ? relative('', fileURLToPath(url)) : url.href);

/** One parsed file of a document, which can tell the line of each of its values. */
export class SourceFile {
  private events?: JsYaml.Event[];
  private readonly ends = new Map<number, number>();

  constructor(
    private readonly yaml: Yaml,
    readonly url: URL,
    readonly name: string,
    readonly content: unknown,
    private readonly text?: string,
  ) {}

  static parse(yaml: Yaml, url: URL, bytes: Uint8Array): SourceFile {
    const name = nameOfUrl(url);
    const text = decode(bytes, name);
    return new SourceFile(yaml, url, name, parse(yaml, text, name), text);
  }

  error(steps: readonly string[], cause: string): ContractError {
    const offset = this.locate(steps)?.offset;
    const lines = offset === undefined ? undefined : this.text!.slice(0, offset).split(/\r\n?|\n/);
    const position = lines ? `:${lines.length}:${lines.at(-1)!.length + 1}` : '';
    const pointer = steps.map((step) => `/${step.replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
    return new ContractError(`${this.name}${position}${pointer && ` at #${pointer}`}: ${cause}`);
  }

  /** A scalar as it was written: `1.10`, which YAML reads as 1.1. */
  spellingOf(steps: readonly string[]): string | undefined {
    const { value } = this.locate(steps) ?? {};
    return value?.type === this.yaml.EVENT_ID.SCALAR ? this.yaml.getScalarValue(this.text!, value) : undefined;
  }

  /** Gives the nearest owner where a step is not in the text, as behind an alias. */
  private locate(steps: readonly string[]): { offset: number; value?: JsYaml.Event } | undefined {
    if (this.text === undefined) return undefined;
    const { MAPPING, SEQUENCE, SCALAR, POP } = this.yaml.EVENT_ID;
    const events = (this.events ??= this.yaml.parseEvents(this.text, { maxDepth: MAX_DEPTH }));
    const after = (start: number): number => {
      if (this.ends.has(start)) return this.ends.get(start)!;
      let [index, depth] = [start, 0];
      do {
        const { type } = events[index++];
        depth += type === MAPPING || type === SEQUENCE ? 1 : type === POP ? -1 : 0;
      } while (depth > 0);
      this.ends.set(start, index);
      return index;
    };

    let [at, offset] = [1, 0];
    for (const step of steps) {
      const owner = events[at]?.type;
      if (owner !== MAPPING && owner !== SEQUENCE) return { offset };
      for (let [index, count] = [at + 1, 0]; ; count++) {
        const event = events[index];
        if (event.type === POP) return { offset };
        const key = owner === SEQUENCE ? count : event.type === SCALAR && this.yaml.getScalarValue(this.text, event);
        at = owner === MAPPING ? after(index) : index;
        if (String(key) === step) {
          offset = 'start' in event ? event.start : 'valueStart' in event ? event.valueStart : offset;
          break;
        }
        index = after(at);
      }
    }
    return { offset, value: events[at] };
  }
}

export const MAX_DEPTH = 200;

function decode(bytes: Uint8Array, name: string): string {
  // A document starts with an ASCII character, so a zero byte reveals UTF-16 that has no mark.
  const [first, second] = bytes;
  const encoding = first === 0xff || second === 0 ? 'UTF-16LE' : first === 0xfe || first === 0 ? 'UTF-16BE' : 'UTF-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const line = new TextDecoder(encoding).decode(bytes).split('\uFFFD', 1)[0].split('\n').length;
    throw new ContractError(`${name}:${line}: these bytes are not valid ${encoding}. Save the file as UTF-8.`);
  }
}

function parse(yaml: Yaml, text: string, name: string): unknown {
  // JSON is read as YAML too, because JSON.parse would silently drop a path that is there twice.
  try {
    const schema = yaml.CORE_SCHEMA.withTags(yaml.mergeTag);
    return yaml.load(text, { schema, maxDepth: MAX_DEPTH, maxTotalMergeKeys: 1_000_000 });
  } catch (error) {
    if (!(error instanceof yaml.YAMLException)) throw error;
    const position = error.mark ? `:${error.mark.line + 1}:${error.mark.column + 1}` : '';
    throw new ContractError(`${name}${position}: this is not valid YAML or JSON: ${error.reason}.`);
  }
}
