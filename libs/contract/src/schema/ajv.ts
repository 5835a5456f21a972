import type { Ajv2020, Options } from 'ajv/dist/2020.js';

export type Ajv = Ajv2020;

export interface AjvKit {
  readonly Ajv: new (options: Options) => Ajv;
  readonly AjvDraft04: new (options: Options) => Ajv;
  readonly addFormats: (ajv: Ajv) => unknown;
}

/** A CommonJS module's default export is one level deeper when an ES module imports it. */
function defaultOf<T>(loaded: { default: unknown }): T {
  return ((loaded.default as { default?: T }).default ?? loaded.default) as T;
}

export async function loadAjv(): Promise<AjvKit> {
  const [current, draft04, formats] = await Promise.all([
    import('ajv/dist/2020.js'),
    import('ajv-draft-04'),
    import('ajv-formats'),
  ]);
  return { Ajv: current.Ajv2020, AjvDraft04: defaultOf(draft04), addFormats: defaultOf(formats) };
}

/** Documents often escape characters that need no escape, such as `\_`, which the Unicode flag forbids. */
export function toRegExp(pattern: string): RegExp {
  try {
    return new RegExp(pattern, 'u');
  } catch {
    return new RegExp(pattern);
  }
}
