#!/usr/bin/env node
import { CliError, EXIT } from './cli-command.js';
import { COMMANDS } from './commands/index.js';
import { dispatch } from './dispatch.js';

// Taken before a command runs the user's app, whose own output and exit are held back.
const [out, err] = [process.stdout, process.stderr].map((stream) => stream.write.bind(stream));
const exit = process.exit.bind(process);

/** The user's app may have left timers and sockets behind, so the process is ended once the text is out. */
function finish(write: typeof out, text: string, exitCode: number): void {
  write(text, () => exit(exitCode));
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => exit(error.code === 'EPIPE' ? 0 : EXIT.failed));

dispatch(COMMANDS, process.argv.slice(2)).then(
  (text) => finish(out, text, 0),
  (error) => {
    if (error instanceof CliError) finish(err, `${error.message}\n`, error.exitCode);
    else finish(err, `${error?.syscall ? error.message : (error?.stack ?? error)}\n`, EXIT.failed);
  },
);
