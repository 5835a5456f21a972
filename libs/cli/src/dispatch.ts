import { parseArgs, type ParseArgsConfig } from 'node:util';
import { type CliCommand, usageError } from './cli-command.js';
import { helpOf, overviewOf } from './help.js';

/** Runs the command that the arguments name, and gives its text for standard output. */
export async function dispatch(commands: readonly CliCommand[], [name, ...rest]: readonly string[]): Promise<string> {
  if (name === undefined) throw usageError(overviewOf(commands).trimEnd());
  if (['--help', '-h', 'help'].includes(name)) {
    return rest[0] ? helpOf(commandNamed(commands, rest[0])) : overviewOf(commands);
  }
  const command = commandNamed(commands, name);
  if (rest.includes('--help') || rest.includes('-h')) return helpOf(command);
  const { values, argument } = readArguments(command, rest);
  return command.run(values, argument);
}

function commandNamed(commands: readonly CliCommand[], name: string): CliCommand {
  const command = commands.find((it) => it.name === name);
  if (command) return command;
  throw usageError(`There is no command "${name}". Use one of ${commands.map((it) => it.name).join(', ')}.`);
}

function readArguments(command: CliCommand, args: string[]) {
  const refuse = (what: string): Error => usageError(`${what} See: command-api ${command.name} --help`);
  const options: ParseArgsConfig['options'] = {};
  for (const [name, { value }] of Object.entries(command.options))
    options[name] = { type: value ? 'string' : 'boolean' };

  let parsed;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw refuse(`${(error as Error).message.split(/\.\s/)[0]}.`);
  }
  const { values, positionals } = parsed;
  for (const [name, { choices }] of Object.entries(command.options)) {
    const given = values[name];
    if (given === '') throw refuse(`--${name} is empty.`);
    if (given === undefined || !choices || choices.includes(String(given))) continue;
    throw refuse(`--${name} must be one of ${choices.join(', ')}, not "${given}".`);
  }
  // A stray argument may be a password, so it is not repeated.
  if (positionals.length > (command.argument ? 1 : 0)) {
    throw refuse(`${command.name} takes ${command.argument ? `one ${command.argument.name}` : 'no argument'}.`);
  }
  if (command.argument?.required && !positionals[0]) throw refuse(`${command.argument.name} is missing.`);
  return { values: values as Parameters<CliCommand['run']>[0], argument: positionals.at(0) };
}
