import { existsSync, readFileSync } from 'node:fs';
import { CliError } from '../cli-command.js';
import { decodeText } from '../text.js';

export const formatOfPath = (path = ''): string => (/\.ya?ml$/i.test(path) ? 'yaml' : 'json');

export async function documentAsText(document: object, format: string): Promise<string> {
  if (format === 'json') return `${JSON.stringify(document, null, 2)}\n`;
  return (await import('js-yaml')).dump(document, { noRefs: true, lineWidth: -1 });
}

/** Reads a committed document, as JSON or YAML. `cure` tells how to write it anew. */
export async function readDocument(path: string, cure: string): Promise<object> {
  if (!existsSync(path)) throw new CliError(`There is no file ${path}. ${cure}`);
  const text = decodeText(readFileSync(path), path);
  let document;
  try {
    document = text.trimStart().startsWith('{') ? JSON.parse(text) : (await import('js-yaml')).load(text);
  } catch (error) {
    throw new CliError(`${path} cannot be read: ${(error as Error).message.split('\n')[0]}\n${cure}`);
  }
  if (!/^3\./.test(document?.openapi)) throw new CliError(`${path} is no OpenAPI 3 document. ${cure}`);
  return document;
}
