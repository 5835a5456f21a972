import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { partsOf } from '../../libs/core/src/request/uploads/multipart-parts.js';
import { BOUNDARY, file, form } from './multipart.js';

const piece = fc.constantFrom('\r', '\n', '\r\n', '-', '--', `\r\n--${BOUNDARY.slice(0, -1)}`, 'é', 'x'.repeat(20_000));
const contents = fc.array(
  fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join('')),
  { maxLength: 4 },
);
const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: 30_000 })), {
  maxLength: 40,
});
const formOf = (texts) => form(...texts.map((content) => file('a', 'a.txt', content)));

async function read(body, cuts) {
  let at = 0;
  const chunks = [...cuts, body.length].map((size) => body.subarray(at, (at += size))).filter((it) => it.length > 0);
  const found: string[] = [];
  for await (const { content } of partsOf(Readable.from(chunks), BOUNDARY, 10)) found.push(`${await buffer(content)}`);
  return found;
}

describe('a multipart form', () => {
  it('gives the same parts however the network cuts it', () =>
    fc.assert(
      fc.asyncProperty(contents, sizes, async (texts, cuts) => expect(await read(formOf(texts), cuts)).toEqual(texts)),
      { seed: 4, numRuns: 500, timeout: 5000 },
    ));

  it('gives the same parts at every single cut', async () => {
    const texts = ['a\r\n-', '', '-b'];
    const body = formOf(texts);
    for (let cut = 1; cut < body.length; cut++) expect([cut, await read(body, [cut])]).toEqual([cut, texts]);
    expect(await read(body, Array(body.length).fill(1))).toEqual(texts);
  });

  it('is refused wherever it ends too early', async () => {
    const body = formOf(['one', '', 'two']);
    for (let end = 0; end < body.length - 2; end++) {
      await expect(read(body.subarray(0, end), [])).rejects.toMatchObject({ problem: { status: 400 } });
    }
  });

  it('is read or refused, and never hangs, whichever bytes are missing', () =>
    fc.assert(
      fc.asyncProperty(contents, sizes, fc.nat(300), fc.nat(90), async (texts, cuts, start, length) => {
        const whole = formOf(texts);
        const body = Buffer.concat([whole.subarray(0, start), whole.subarray(start + length)]);
        const outcome = await read(body, cuts).then(
          () => 200,
          (error) => error.problem?.status ?? error,
        );
        expect([200, 400]).toContain(outcome);
      }),
      { seed: 4, numRuns: 500, timeout: 5000 },
    ));
});
