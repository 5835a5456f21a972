/** The plugin's options, as in `nest-cli.json`. */
export interface PluginOptions {
  /** Which properties of a class are fields: every public one, or only those with a decorator. Default `'public'`. */
  fields?: 'public' | 'decorated';
  /** With `false`, doc comments stay out of the document. Default `true`. */
  comments?: boolean;
}

/** The options for a test runner, which has no TypeScript program of its own to lend. */
export interface RunnerOptions extends PluginOptions {
  /** Relative to the runner's root folder. Default: the nearest `tsconfig.json`, there or above. */
  tsconfig?: string;
}

export type Settings = Required<PluginOptions>;

/** Fills in the defaults. A misspelt option throws, since it could leave fields open that were meant to be closed. */
export function settingsOf({ fields = 'public', comments = true, ...others }: PluginOptions = {}): Settings {
  const refuse = (what: string): never => {
    throw new TypeError(`nest-command-api/plugin: ${what}`);
  };
  // The Nest CLI adds these two.
  const unknown = Object.keys(others).find((key) => key !== 'pathToSource' && key !== 'readonly');
  if (unknown) refuse(`there is no option "${unknown}". The options are "fields" and "comments".`);
  if (fields !== 'public' && fields !== 'decorated') refuse('the option "fields" must be "public" or "decorated".');
  if (typeof comments !== 'boolean') refuse('the option "comments" must be true or false.');
  return { fields, comments };
}
