import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { finished } from 'node:stream/promises';
import type { Upload } from '../../declare/upload.js';
import { type FileLimits, fileLimitsOf } from '../../model/file-limits.js';
import { BINARY_TYPE, isInRange, isJsonType } from '../../model/media-types.js';
import type { Operation } from '../../model/operation.js';
import type { Shape } from '../../model/shape.js';
import type { Settings } from '../../options.js';
import { ProblemException, unableToMap } from '../../problem/problem-exception.js';
import { decodeText } from '../body-text.js';
import { FormEntries, formFieldsOf } from '../form-body.js';
import { parseJson } from '../json-body.js';
import type { MediaType } from '../media-type.js';
import { type Intake, limited } from './intake.js';
import { type Part, partsOf } from './multipart-parts.js';

type Content = Upload | Buffer;

const pastLimit = (detail: string): Error => new ProblemException({ status: 413, detail });

const fileTooLarge = ({ name, maxSize }: FileLimits): Error =>
  pastLimit(`The file for ${name} is larger than the limit of ${maxSize} bytes.`);

/** Takes in the multipart forms and the raw files of one operation. */
export class UploadReader {
  private readonly fields: ReadonlyMap<string, Shape>;
  private readonly files: ReadonlyMap<string, FileLimits>;
  private readonly formLimit: number;

  constructor(
    operation: Operation,
    private readonly settings: Settings,
  ) {
    const files = operation.inputs.flatMap(({ field }) => fileLimitsOf(field, settings) ?? []);
    this.fields = formFieldsOf(operation);
    this.files = new Map(files.map((limits) => [limits.name, limits]));
    this.formLimit = files.reduce((sum, { maxSize, maxCount }) => sum + maxSize * maxCount, settings.limits.bodySize);
  }

  get takesFiles(): boolean {
    return this.files.size > 0;
  }

  /** A body that is one file. Nothing, if it is empty. */
  async readFile(intake: Intake, { essence }: MediaType, fileName = ''): Promise<Content | undefined> {
    const [limits] = this.files.values();
    const chunks = intake.open(limits.maxSize, () => fileTooLarge(limits));
    const file = await store(intake, limits, chunks, fileName, essence || BINARY_TYPE);
    return (Buffer.isBuffer(file) ? file.length : file.size) > 0 ? file : undefined;
  }

  async readForm(intake: Intake, { boundary, charset }: MediaType): Promise<Record<string, unknown>> {
    const { bodySize, depth, parts } = this.settings.limits;
    const entries = new FormEntries(this.fields);
    const taken = new Map<FileLimits, Content[]>();
    const tooMuchText = (): Error => pastLimit(`The text of the form is larger than the limit of ${bodySize} bytes.`);
    let textSize = 0;

    for await (const part of partsOf(intake.open(this.formLimit), boundary, parts)) {
      const root = entries.rootOf(part.name);
      const limits = this.files.get(root);
      const isJson = isJsonType(part.type.essence);
      if (limits && (part.fileName !== undefined || !isText(part))) {
        if (!taken.has(limits)) taken.set(limits, []);
        await takeFile(intake, limits, part, taken.get(limits)!);
      } else if (part.fileName === undefined || (isJson && this.fields.has(root))) {
        // JSON comes with a file name where a browser sends a Blob.
        const bytes = await buffer(limited(part.content, bodySize - textSize, tooMuchText));
        const text = decodeText(bytes, part.type.charset ?? charset);
        const shape = this.fields.get(part.name);
        textSize += bytes.length;
        entries.add(part.name, isJson && shape && isFlatData(shape) ? parseJson(text, depth) : text);
      } else if (this.fields.has(root)) {
        throw unableToMap(`The part for ${root} is a file, but that field takes text.`);
      } else {
        // Only its name is kept, for the option that refuses unknown keys.
        await finished(Readable.from(part.content).resume());
        entries.add(part.name, '');
      }
    }

    const form = entries.toObject(depth);
    for (const [{ name, isMany }, files] of taken) if (files.length > 0) form[name] = isMany ? files : files[0];
    return form;
  }
}

const isText = ({ type }: Part): boolean => type.essence === '' || type.essence === 'text/plain';

/** JSON for an object is left to the binder, which knows it by its look. A string field takes it as text. */
const isFlatData = ({ kind }: Shape): boolean => kind !== 'string' && kind !== 'object' && kind !== 'union';

async function takeFile(intake: Intake, limits: FileLimits, part: Part, taken: Content[]): Promise<void> {
  const { name, types, maxCount, maxSize } = limits;
  const content = limited(part.content, maxSize, () => fileTooLarge(limits));
  // A browser sends a file input that was left empty as a part with no name and no bytes.
  const first = part.fileName ? undefined : await content.next();
  if (first?.done) return;
  if (taken.length === maxCount) throw pastLimit(`There are more files for ${name} than the limit of ${maxCount}.`);
  const type = part.type.essence || BINARY_TYPE;
  if (types && !types.some((range) => isInRange(type, range))) {
    throw new ProblemException({ status: 415, detail: `The file for ${name} must be ${types.join(' or ')}.` });
  }
  async function* chunks(): AsyncGenerator<Buffer> {
    if (first) yield first.value as Buffer;
    yield* content;
  }
  taken.push(await store(intake, limits, chunks(), part.fileName ?? '', type));
}

const store = (intake: Intake, limits: FileLimits, chunks: AsyncIterable<Buffer>, name: string, type: string) =>
  limits.asBuffer ? buffer(chunks) : intake.files.store(chunks, name, type);
