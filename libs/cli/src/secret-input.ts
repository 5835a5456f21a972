import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { CliError } from './cli-command.js';
import { decodeText } from './text.js';

const INTERRUPTED = 130;
const MOST_BYTES = 4096;

/** Asks twice on a terminal, without echo. Otherwise reads one line from standard input. */
export async function readSecret(what: string): Promise<string> {
  const secret = process.stdin.isTTY ? await askTwice(what) : await readPiped(what);
  if (!secret) throw new CliError(`The ${what} is empty. Type it at the prompt, or pipe it to standard input.`);
  return secret;
}

async function askTwice(what: string): Promise<string> {
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: nowhere, terminal: true, historySize: 0 });
  const lines = terminal[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    process.stderr.write(prompt);
    const { value, done } = await lines.next();
    process.stderr.write('\n');
    if (done) throw new CliError('Cancelled.', INTERRUPTED);
    return value;
  };
  try {
    const first = await ask(`Enter the ${what}: `);
    if (first === (await ask('Once more: '))) return first;
    throw new CliError('The two entries differ. Try again.');
  } finally {
    terminal.close();
  }
}

async function readPiped(what: string): Promise<string> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of process.stdin) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > MOST_BYTES)
      throw new CliError(`Standard input has over ${MOST_BYTES} bytes. Send the ${what} alone.`);
  }
  const line = decodeText(bytes, 'Standard input').replace(/[\r\n]+$/, '');
  if (/[\r\n]/.test(line)) throw new CliError(`Standard input has several lines. Send the ${what} alone.`);
  return line;
}
