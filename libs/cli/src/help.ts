import type { CliCommand } from './cli-command.js';
import { table } from './table.js';

export function overviewOf(commands: readonly CliCommand[]): string {
  const rows = commands.map(({ name, summary }) => [name, summary]);
  return `Usage: command-api COMMAND [options]

${table(rows, '  ')}
"command-api COMMAND --help" lists a command's options.
Exit codes: 0 done, 1 failed or stale, 2 wrong usage, 3 stale in a way that breaks clients.
`;
}

export function helpOf({ name, summary, argument, options }: CliCommand): string {
  const positional = argument && (argument.required ? ` ${argument.name}` : ` [${argument.name}]`);
  const rows = [
    ...(argument ? [[argument.name, argument.help]] : []),
    ...Object.entries(options).map(([option, { value = '', choices, help }]) => [
      `--${option} ${value}`,
      choices ? `${help} One of ${choices.join(', ')}.` : help,
    ]),
    ['--help', 'Show this text.'],
  ];
  return `Usage: command-api ${name}${positional ?? ''} [options]\n\n${summary}\n\n${table(rows, '  ')}`;
}
