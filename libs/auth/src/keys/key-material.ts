import { isUtf8 } from 'node:buffer';
import { createPrivateKey, createPublicKey, createSecretKey, type JsonWebKey, type KeyObject } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { types } from 'node:util';
import type { KeyMaterial, LocalKey } from './key-options.js';

// No message in this file may quote the material, or pass on an error that could.

type Loaded = string | Buffer | KeyObject | JsonWebKey;
type Input = LocalKey['secret'];

const PEM_BLOCK = /-----BEGIN ([A-Z0-9 ]+)-----([^]*?)-----END \1-----/g;

export async function readSecret(input: Input): Promise<KeyObject> {
  const material = await load(input, 'secret');
  if (types.isKeyObject(material) && material.type === 'secret') return material;
  const text = typeof material === 'string' || Buffer.isBuffer(material) ? material.toString() : undefined;
  const jwk = text === undefined ? (material as JsonWebKey) : parseJwk(text);
  if (jwk?.kty === 'oct' && typeof jwk.k === 'string') return createSecretKey(Buffer.from(jwk.k, 'base64url'));
  // Whoever knows a public key could sign with it, if it served as a secret.
  if (jwk || toPem(text!)) throw new Error('secret holds half of a key pair. Give it as publicKey or privateKey.');
  // Nobody sees such spaces in an editor, and other readers of the file may or may not drop them.
  if (typeof input === 'object' && typeof material === 'string' && material !== material.trim()) {
    throw new Error(
      "the secret's file begins or ends with white space. Remove it, or give the secret as text or bytes.",
    );
  }
  return createSecretKey(Buffer.from(material as string));
}

export async function readPublicKey(input: Input): Promise<KeyObject> {
  const material = await load(input, 'publicKey');
  if (types.isKeyObject(material) && material.type === 'public') return material;
  const source = types.isKeyObject(material) ? material : toKeyInput(material, 'publicKey', 'spki');
  try {
    return createPublicKey(source);
  } catch {
    throw unreadable('publicKey');
  }
}

export async function readPrivateKey(input: Input, passphrase: string | undefined): Promise<KeyObject> {
  const material = await load(input, 'privateKey');
  const publicOnly = new Error('privateKey holds no private key. Give a public key as publicKey.');
  if (types.isKeyObject(material)) {
    if (material.type === 'private') return material;
    throw publicOnly;
  }
  const source = toKeyInput(material, 'privateKey', 'pkcs8');
  if (source.format === 'jwk' ? !source.key.d : source.format === 'pem' && !source.key.includes('PRIVATE KEY')) {
    throw publicOnly;
  }
  try {
    // With no passphrase at all, OpenSSL may ask for one on the terminal.
    return createPrivateKey(source.format === 'jwk' ? source : { ...source, passphrase: passphrase ?? '' });
  } catch {
    if (source.format !== 'pem' || !source.key.includes('ENCRYPTED')) throw unreadable('privateKey');
    throw new Error(
      passphrase ? 'the passphrase does not unlock privateKey.' : 'privateKey is encrypted. Add its passphrase.',
    );
  }
}

async function load(input: Input, option: string): Promise<Loaded> {
  const material: KeyMaterial | undefined = typeof input === 'function' ? await input() : input;
  if (!material) throw new Error(`${option} is empty. Is its environment variable set?`);
  if (types.isUint8Array(material)) return Buffer.from(material);
  if (typeof material === 'string') return material;
  if (typeof material !== 'object') throw unreadable(option);
  if (!('file' in material)) return material;
  try {
    const bytes = await readFile(material.file as string);
    // An editor or `echo` ends the file with a line end that is no part of a secret.
    return decode(bytes)?.replace(/[\r\n]+$/, '') ?? bytes;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const name = code === 'ENAMETOOLONG' || String(material.file).includes('-----') ? '' : ` ${material.file}`;
    // eslint-disable-next-line preserve-caught-error -- the cause quotes the path, which may be a misplaced key
    throw new Error(`${option}: cannot read the file${name} (${code}).`);
  }
}

/** The text of a file as editors and shells save it, or undefined if it is binary. */
function decode(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  return isUtf8(bytes) ? new TextDecoder().decode(bytes) : undefined;
}

function toKeyInput<Type extends 'spki' | 'pkcs8'>(material: Exclude<Loaded, KeyObject>, option: string, type: Type) {
  if (typeof material !== 'string' && !Buffer.isBuffer(material)) return { format: 'jwk', key: material } as const;
  const text = typeof material === 'string' ? material : decode(material);
  if (text === undefined) return { format: 'der', type, key: material as Buffer } as const;
  const jwk = parseJwk(text);
  if (jwk) return { format: 'jwk', key: jwk } as const;
  const pem = toPem(text);
  if (pem) return { format: 'pem', key: pem } as const;
  if (text.trimStart().startsWith('{')) throw new Error(`${option} is no JWK: it must be valid JSON, with a kty.`);
  if (/^[^\n]*\.(pem|key|pub|crt|json)$/.test(text))
    throw new Error(`${option} looks like a path. Write { file: path }.`);
  // Admin consoles show a key as the body of its PEM alone.
  return { format: 'der', type, key: Buffer.from(text, 'base64') } as const;
}

function parseJwk(text: string): JsonWebKey | undefined {
  try {
    const parsed = JSON.parse(text.trim());
    return parsed.kty || Array.isArray(parsed.keys) ? parsed : undefined;
  } catch {
    return undefined;
  }
}

/** Rebuilds a PEM whose line ends were escaped, turned to spaces or indented, or that was wrapped in base64. */
function toPem(text: string): string | undefined {
  const plain = text.includes('-----BEGIN') ? text : (decode(Buffer.from(text, 'base64')) ?? '');
  const blocks = [...plain.replace(/\\+[rn]/g, '\n').matchAll(PEM_BLOCK)].map(([, label, content]) => {
    const [, cipher, body = content] = /DEK-Info:\s*(\S+)([^]*)/.exec(content) ?? [];
    const headers = cipher ? `Proc-Type: 4,ENCRYPTED\nDEK-Info: ${cipher}\n\n` : '';
    const lines = body.replace(/\s/g, '').replace(/.{1,64}/g, '$&\n');
    return `-----BEGIN ${label}-----\n${headers}${lines}-----END ${label}-----\n`;
  });
  return blocks.join('') || undefined;
}

function unreadable(option: string): Error {
  return new Error(`${option} cannot be read. Give a whole PEM, a PEM in base64, a JWK, or { file: path }.`);
}
