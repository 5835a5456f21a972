import { generateKeyPairSync, type KeyPairKeyObjectResult, randomBytes } from 'node:crypto';
import { lstatSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ALGORITHMS, CURVES } from '../../../auth/src/keys/algorithms.js';
import { CliError, defineCommand, usageError } from '../cli-command.js';
import { readSecret } from '../secret-input.js';

const PRIVATE = 0o600;
const PUBLIC = 0o644;
const FILE_NAMES = { privateKey: 'private.pem', publicKey: 'public.pem', secret: 'secret.key' };

type Part = keyof typeof FILE_NAMES;

export const keys = defineCommand({
  name: 'keys',
  summary: 'Make a key pair, or a secret for the HS algorithms, for JwtAuthModule.',
  options: {
    alg: { value: 'ALG', choices: ALGORITHMS, help: 'Default RS256.' },
    out: { value: 'DIR', help: 'The folder for the files. Default: keys.' },
    bits: { value: 'N', choices: ['2048', '3072', '4096'], help: 'The size of an RSA key. Default 2048.' },
    passphrase: { help: 'Encrypt the private key with a passphrase, read from a hidden prompt or standard input.' },
    force: { help: 'Replace files that exist. Tokens signed with the old key stop working.' },
  },
  async run({ alg = 'RS256', out = 'keys', bits, passphrase: encrypts, force }) {
    const isSecret = alg.startsWith('HS');
    if (isSecret && encrypts) throw usageError(`${alg} has a secret, which takes no passphrase. Drop --passphrase.`);
    if (bits && !/^[RP]S/.test(alg)) throw usageError(`${alg} has no RSA key. Drop --bits.`);
    const parts: Part[] = isSecret ? ['secret'] : ['privateKey', 'publicKey'];
    const pathOf = (part: Part): string => join(out, FILE_NAMES[part]);
    const taken = parts.map(pathOf).find((path) => lstatSync(path, { throwIfNoEntry: false }));
    if (taken && !force) throw new CliError(`${taken} exists. Choose another --out, or replace it with --force.`);

    const passphrase = encrypts ? await readSecret('passphrase') : undefined;
    const material = isSecret ? secretFor(alg) : pemsOf(pairFor(alg, Number(bits ?? 2048)), passphrase);
    mkdirSync(out, { recursive: true });
    for (const part of parts) save(pathOf(part), material[part]!, part === 'publicKey' ? PUBLIC : PRIVATE, force);

    const file = `${parts[0]}: { file: ${JSON.stringify(pathOf(parts[0]))} }`;
    const unlock = encrypts ? ', passphrase: process.env.JWT_PASSPHRASE' : '';
    return `Wrote ${parts.map(pathOf).join(' and ')}. Keep ${pathOf(parts[0])} out of version control.

JwtAuthModule.forRoot({ keys: [{ alg: "${alg}", ${file}${unlock} }] })
`;
  },
});

const secretFor = (alg: string): Partial<Record<Part, string>> => ({
  secret: `${randomBytes(Number(alg.slice(2)) / 8).toString('base64url')}\n`,
});

function pairFor(alg: string, modulusLength: number): KeyPairKeyObjectResult {
  if (alg === 'EdDSA') return generateKeyPairSync('ed25519');
  if (alg in CURVES) return generateKeyPairSync('ec', { namedCurve: CURVES[alg] });
  return generateKeyPairSync('rsa', { modulusLength });
}

function pemsOf({ privateKey, publicKey }: KeyPairKeyObjectResult, passphrase?: string): Partial<Record<Part, string>> {
  const encryption = passphrase && { cipher: 'aes-256-cbc', passphrase };
  return {
    privateKey: privateKey.export({ type: 'pkcs8', format: 'pem', ...encryption }).toString(),
    publicKey: publicKey.export({ type: 'spki', format: 'pem' }).toString(),
  };
}

function save(path: string, content: string, mode: number, replaces = false): void {
  if (!replaces) return writeFileSync(path, content, { mode, flag: 'wx' });
  // Writing into the old file would keep its mode, and a failure midway would lose the old key.
  const draft = `${path}.${process.pid}.new`;
  try {
    writeFileSync(draft, content, { mode, flag: 'wx' });
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}
