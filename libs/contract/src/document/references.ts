import { isObject } from '../../../support/src/index.js';
import { type FileSet, Unavailable } from './file-set.js';
import { stepsOf, valueAt } from './openapi.js';
import { MAX_DEPTH, type Origin, type SourceFile } from './source-file.js';

export const keyOf = ({ file, steps }: Origin): string => JSON.stringify([file.url.href, ...steps]);

export const contentAt = ({ file, steps }: Origin): unknown => valueAt(file.content, steps);

/** Finds what a `$ref` points at: a JSON Pointer, an `$anchor` or an `$id`, in this file or another. */
export class References {
  private readonly labels = new Map<SourceFile, Map<string, string[]>>();

  constructor(private readonly files: FileSet) {}

  /** `from` is the object that holds the reference. */
  resolve(reference: string, from: Origin): Origin {
    try {
      return this.find(reference, from);
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      throw from.file.error(from.steps, `the reference "${reference}" leads nowhere: ${error.message}.`);
    }
  }

  private find(reference: string, from: Origin): Origin {
    const [address, ...rest] = reference.split('#');
    const fragment = decode(rest.join('#'));
    const start = address ? this.startOf(address, from.file) : { file: from.file, steps: [] };
    const { file } = start;
    const isAnchor = fragment !== '' && !fragment.startsWith('/');
    const candidates = isAnchor
      ? [this.labelsOf(file).get(`#${fragment}`)]
      : [address ? start.steps : resourceOf(from), start.steps].map((base) => [...base, ...stepsOf(fragment)]);
    const steps = candidates.find((candidate) => candidate && valueAt(file.content, candidate) != null);
    if (steps) return { file, steps };
    throw new Unavailable(`${file.name} has nothing at #${fragment}`);
  }

  private startOf(address: string, referrer: SourceFile): Origin {
    const steps = this.labelsOf(referrer).get(address);
    if (steps) return { file: referrer, steps };
    if (!URL.canParse(address, referrer.url.href)) throw new Unavailable('it is no address');
    return { file: this.files.get(new URL(address, referrer.url), referrer.url), steps: [] };
  }

  private labelsOf(file: SourceFile): Map<string, string[]> {
    if (this.labels.has(file)) return this.labels.get(file)!;
    const [labels, seen] = [new Map<string, string[]>(), new Set<object>()];
    const search = (value: unknown, steps: string[]): void => {
      if (typeof value !== 'object' || value === null || seen.has(value) || steps.length > MAX_DEPTH) return;
      seen.add(value);
      if (isObject(value) && typeof value.$id === 'string') labels.set(value.$id, steps);
      if (isObject(value) && typeof value.$anchor === 'string') labels.set(`#${value.$anchor}`, steps);
      for (const [key, member] of Object.entries(value)) search(member, [...steps, key]);
    };
    search(file.content, []);
    this.labels.set(file, labels);
    return labels;
  }
}

/** Inside a schema that has an `$id`, `#` means that schema. */
function resourceOf({ file, steps }: Origin): readonly string[] {
  let [value, length] = [file.content, 0];
  for (const [index, step] of steps.entries()) {
    value = valueAt(value, [step]);
    if (isObject(value) && typeof value.$id === 'string') length = index + 1;
  }
  return steps.slice(0, length);
}

function decode(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
}
