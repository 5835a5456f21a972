/** An option, as `parseArgs` reads it and as `--help` shows it. */
export interface CliOption {
  readonly help: string;
  /** What stands for the value in the help, such as `FILE`. An option without one is a switch. */
  readonly value?: string;
  readonly choices?: readonly string[];
}

type Values<Options> = {
  readonly [Name in keyof Options]?: Options[Name] extends { value: string } ? string : boolean;
};

/** One subcommand of `command-api`. It imports what is heavy inside `run`, so that `--help` is quick. */
export interface CliCommand<Options extends Record<string, CliOption> = Record<string, CliOption>> {
  readonly name: string;
  readonly summary: string;
  /** Its one positional argument, if it has one. */
  readonly argument?: { readonly name: string; readonly help: string; readonly required?: boolean };
  readonly options: Options;
  /** Gives the text for standard output. It fails by throwing a `CliError`. */
  run(options: Values<Options>, argument: string | undefined): Promise<string>;
}

export const defineCommand = <const Options extends Record<string, CliOption>>(
  command: CliCommand<Options>,
): CliCommand => command as CliCommand;

export const EXIT = { failed: 1, usage: 2, breaking: 3 } as const;

/** A failure whose message names the cure, and which is printed without a stack. */
export class CliError extends Error {
  constructor(
    message: string,
    readonly exitCode: number = EXIT.failed,
  ) {
    super(message);
  }
}

export const usageError = (message: string): CliError => new CliError(message, EXIT.usage);
