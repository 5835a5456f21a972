import type { Settings } from '../options.js';
import { type Field, fileShapeOf } from './shape.js';

/** What one file field takes, with the module's limits filled in. */
export interface FileLimits {
  readonly name: string;
  readonly asBuffer: boolean;
  readonly isMany: boolean;
  readonly maxSize: number;
  readonly maxCount: number;
  readonly types?: readonly string[];
}

export function fileLimitsOf({ name, shape }: Field, { limits }: Settings): FileLimits | undefined {
  const file = fileShapeOf(shape);
  if (!file) return undefined;
  const { asBuffer, types, maxCount = limits.files, maxSize = asBuffer ? limits.bodySize : limits.fileSize } = file;
  return { name, asBuffer, types, maxCount, maxSize, isMany: shape.kind === 'list' };
}
