import type { RunnerOptions } from '../options.js';
import { SourceAnnotator } from './source-annotator.js';

interface VitePlugin {
  name: string;
  enforce: 'pre';
  configResolved(config: { root: string }): void;
  transform(source: string, id: string): { code: string; map: null } | undefined;
}

/** The plugin for Vitest. List it before the plugin that compiles TypeScript, if there is one. */
export function vitePlugin(options: RunnerOptions = {}): VitePlugin {
  let annotator: SourceAnnotator;
  return {
    name: 'nest-command-api',
    enforce: 'pre',
    configResolved: ({ root }) => void (annotator = new SourceAnnotator(options, root)),
    transform(source, id) {
      const code = annotator.annotate(source, id);
      return code === source ? undefined : { code, map: null };
    },
  };
}
