import { Upload } from '../declare/upload.js';
import { isMediaRange } from './media-types.js';
import { FieldMistake } from './mistakes.js';
import type { PropertyFacts } from './property-facts.js';
import type { FileShape, Shape } from './shape.js';

/** The shape of a field that takes one file or many, or nothing for any other field. */
export function shapeOfFiles({ from, designType }: PropertyFacts): Shape | undefined {
  const asBuffer = designType === Buffer || designType === Uint8Array;
  if (from?.source !== 'body' || !(from.file || asBuffer || designType === Upload)) {
    if (designType === Upload) throw new FieldMistake('an Upload comes from the request. Add @FromFile().');
    return undefined;
  }
  if (!asBuffer && !([undefined, Upload, Array] as unknown[]).includes(designType)) {
    throw new FieldMistake('@FromFile gives an Upload. Declare the field as Upload, Upload[] or Buffer.');
  }
  const { maxSize, maxCount, types } = from.file ?? {};
  for (const [option, limit] of Object.entries({ maxSize, maxCount })) {
    if (limit === undefined || (Number.isSafeInteger(limit) && limit > 0)) continue;
    throw new FieldMistake(`"${option}" of @FromFile must be a positive integer.`);
  }
  if (types && !(Array.isArray(types) && types.length > 0 && types.every(isMediaRange))) {
    throw new FieldMistake(`"types" of @FromFile must list media types, as in ['application/pdf', 'image/*'].`);
  }
  const isMany = designType === Array || (designType === undefined && maxCount !== undefined);
  if (!isMany && maxCount !== undefined)
    throw new FieldMistake('"maxCount" is for many files. Declare it as Upload[].');
  if (isMany && (from.whole ?? true)) throw new FieldMistake('a raw body is one file. Declare it as Upload.');

  const file: FileShape = {
    kind: 'file',
    asBuffer,
    maxSize,
    maxCount: isMany ? maxCount : 1,
    types: types?.map((type: string) => type.toLowerCase()),
  };
  return isMany ? { kind: 'list', item: file } : file;
}
