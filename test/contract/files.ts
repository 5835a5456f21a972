import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** Gives a function that writes files into a new folder, and gives the path of the first. All go when the suite ends. */
export function useFiles(parent = tmpdir()) {
  mkdirSync(parent, { recursive: true });
  const root = mkdtempSync(join(parent, 'contract-'));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return (files: Record<string, string | Buffer | object>) => {
    const folder = mkdtempSync(join(root, 'case-'));
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
      writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content, null, 2));
    }
    return join(folder, Object.keys(files)[0]);
  };
}

export const json = (schema) => ({ content: { 'application/json': { schema } } });

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

/** Responses that let any result through. */
export const responses = { 200: { description: 'OK', ...json({}) } };

export const documentOf = (paths, rest = {}) => ({
  openapi: '3.1.0',
  info: { title: 'Test', version: '1' },
  paths,
  ...rest,
});
