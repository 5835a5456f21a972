import { existsSync, realpathSync, statSync } from 'node:fs';
import { CliError } from '../cli-command.js';

const USUAL = ['dist/main.js', 'dist/src/main.js'];

export const MAIN_ARGUMENT = { name: 'MAIN', help: `The app's built entry file. Default: ${USUAL.join(' or ')}.` };

export function findMain(given: string | undefined): string {
  if (given && /\.[cm]?ts$/.test(given)) {
    throw new CliError(`${given} is TypeScript. Build the app, and give the built file, such as ${USUAL[0]}.`);
  }
  const candidates = given ? [given, `${given}.js`] : USUAL;
  const found = candidates.find((path) => existsSync(path) && statSync(path).isFile());
  if (found) return realpathSync(found);
  throw new CliError(`There is no file ${candidates[0]}. Build the app first, or give the path of its built main.js.`);
}
