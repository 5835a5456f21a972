// How much a fresh server's resident memory grows while it takes one large upload. Fails at 50 MB.
import assert from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { ServerProcess } from '../support/server-process.js';

const MB = 1_000_000;
const MEGABYTES = Number(process.env.MEGABYTES ?? 500);
const MOST_GROWTH = 50;
const BOUNDARY = '----upload-benchmark';

const FORMS = {
  multipart: {
    type: `multipart/form-data; boundary=${BOUNDARY}`,
    head: `--${BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="large.bin"\r\n\r\n`,
    tail: `\r\n--${BOUNDARY}--\r\n`,
  },
  raw: { type: 'application/octet-stream', head: '', tail: '' },
};

type Form = keyof typeof FORMS;

const block = randomBytes(MB);
const folder = mkdtempSync(join(tmpdir(), 'bench-upload-'));

async function upload(url: string, form: Form, megabytes: number): Promise<void> {
  const { type, head, tail } = FORMS[form];
  const blocks = Array<Buffer>(megabytes).fill(block);
  const sending = request(`${url}/${form}`, { method: 'POST', headers: { 'content-type': type } });
  const [[response]] = await Promise.all([once(sending, 'response'), pipeline([head, ...blocks, tail], sending)]);
  const sha256 = blocks.reduce((hash, it) => hash.update(it), createHash('sha256')).digest('hex');
  assert.deepEqual(await json(response as IncomingMessage), { sha256 });
  assert.deepEqual(readdirSync(folder), []);
}

async function measure(adapter: string, form: Form) {
  const server = await ServerProcess.start(new URL('server.js', import.meta.url), [adapter, folder]);
  try {
    const { url } = server.greeting;
    // Loads the parser, which is no cost of the large upload.
    await upload(url, form, 1);
    const { rss: before } = await server.usage();
    await upload(url, form, MEGABYTES);
    const { peakRss: peak } = await server.usage();
    return { adapter, form, 'before, MB': Math.round(before / MB), 'growth, MB': Math.round((peak - before) / MB) };
  } finally {
    await server.stop();
  }
}

try {
  const rows = [];
  for (const adapter of ['express', 'fastify']) {
    for (const form of ['multipart', 'raw'] as const) rows.push(await measure(adapter, form));
  }
  console.log(`One upload of ${MEGABYTES} MB:`);
  console.table(rows);
  assert.ok(
    rows.every((row) => row['growth, MB'] < MOST_GROWTH),
    `Memory grew by ${MOST_GROWTH} MB or more.`,
  );
} finally {
  rmSync(folder, { recursive: true });
}
