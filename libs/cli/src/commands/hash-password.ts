import { defineCommand } from '../cli-command.js';
import { readSecret } from '../secret-input.js';

export const hashPassword = defineCommand({
  name: 'hash-password',
  summary: 'Print the Argon2id hash of a password, read from a hidden prompt or from standard input.',
  options: {},
  async run() {
    const password = await readSecret('password');
    const { hash } = await import('@node-rs/argon2');
    return `${await hash(password)}\n`;
  },
});
