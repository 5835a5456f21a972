import type { CliCommand } from '../cli-command.js';
import { hashPassword } from './hash-password.js';
import { keys } from './keys.js';

export const COMMANDS: readonly CliCommand[] = [keys, hashPassword];
