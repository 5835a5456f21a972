import type { CliCommand } from '../cli-command.js';
import { generate } from './generate.js';
import { hashPassword } from './hash-password.js';
import { keys } from './keys.js';
import { openapi } from './openapi.js';
import { purge } from './purge.js';
import { routes } from './routes.js';

export const COMMANDS: readonly CliCommand[] = [routes, openapi, generate, keys, hashPassword, purge];
