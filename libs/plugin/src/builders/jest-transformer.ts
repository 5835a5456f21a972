import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { RunnerOptions } from '../options.js';
import { SourceAnnotator } from './source-annotator.js';

/** The options in Jest's `transform`. */
export interface JestOptions extends RunnerOptions {
  /** What compiles the file afterwards, as Jest would take it: `'ts-jest'`, or `['@swc/jest', { … }]`. */
  compiler: string | [string, object];
}

type Step = (source: string, path: string, options: { config: { rootDir: string } }) => unknown;
type Transformer = Record<'process' | 'processAsync' | 'getCacheKey', Step>;

/** Wraps a Jest transformer. The notes are part of the source that it sees, and so of its cache key. */
export function createTransformer({ compiler, ...options }: JestOptions): Transformer {
  if (!compiler) {
    throw new TypeError('nest-command-api/plugin: name the option "compiler", such as "ts-jest" or "@swc/jest".');
  }
  const [name, compilerOptions = {}] = typeof compiler === 'string' ? [compiler] : compiler;
  const loaded = createRequire(join(process.cwd(), 'index.js'))(name);
  const inner = (loaded.default ?? loaded).createTransformer(compilerOptions) as Partial<Transformer>;
  let annotator: SourceAnnotator | undefined;

  const annotating =
    (step: Step): Step =>
    (source, path, context) => {
      annotator ??= new SourceAnnotator(options, context.config.rootDir);
      return step.call(inner, annotator.annotate(source, path), path, {
        ...context,
        transformerConfig: compilerOptions,
      } as never);
    };
  return {
    ...inner,
    process: annotating(inner.process!),
    processAsync: annotating(inner.processAsync ?? inner.process!),
    getCacheKey: annotating(inner.getCacheKey!),
  };
}
