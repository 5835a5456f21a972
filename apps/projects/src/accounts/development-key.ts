import { generateKeyPairSync } from 'node:crypto';
import { existsSync, linkSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The file of a private key that is made on first start, so that no key is ever in git. */
export function developmentKey(folder: string): { file: string } {
  const file = join(folder, 'development-key.pem');
  if (existsSync(file)) return { file };

  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const draft = `${file}.${process.pid}`;
  writeFileSync(draft, privateKey.export({ type: 'pkcs8', format: 'pem' }), { mode: 0o600 });
  try {
    // A link never replaces a file, so instances that start together end up with one key.
    linkSync(draft, file);
  } catch (error) {
    if (!existsSync(file)) throw error;
  } finally {
    rmSync(draft);
  }
  return { file };
}
