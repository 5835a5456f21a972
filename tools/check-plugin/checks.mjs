import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export async function checkReplies(url, { paths, components }) {
  const send = async (method, path, body) =>
    (await fetch(url + path, { method, headers: { 'content-type': 'application/json' }, body })).json();
  const book = (body) => send('POST', '/hotels/7/bookings', body);
  const change = (changes) => send('PATCH', '/stay', JSON.stringify({ changes }));
  const faultsOf = ({ violations }) => violations.map(({ propertyPath }) => propertyPath).sort();
  const guests = [{ name: 'Ann', age: 3 }];

  const refused = await book('{"guests":[{"age":"x"}],"board":"none"}');
  assert.deepEqual(faultsOf(refused), ['board', 'guests[0].age', 'guests[0].name']);
  assert.deepEqual(await book(JSON.stringify({ guests, board: 'half' })), { id: 7, guests });
  assert.equal(paths['/hotels/{hotelId}/bookings'].post.summary, 'Book a room.');

  assert.deepEqual(components.schemas.ReviewDto.required, ['stars'], 'The swagger plugin did not run.');
  assert.deepEqual(faultsOf(await change({ board: 'none', extras: [{}] })), [
    'changes.board',
    'changes.extras[0].name',
  ]);
  assert.deepEqual(await change({ guests }), guests);
  assert.deepEqual((await send('GET', '/guests')).items, guests);
  assert(components.schemas.GuestPage, 'Page<Guest> was not read as a page.');
}

export const CHROMIUM =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
    .find((path) => existsSync(path));

export async function checkSwaggerUi(url) {
  const { chromium } = await import('playwright-core');
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  try {
    const page = await browser.newPage();
    await page.goto(`${url}/docs`);
    await page.getByText('Book a room.').first().click();
    await page.getByRole('tab', { name: 'Schema' }).first().click();
    await page.locator('.opblock').getByRole('button', { name: 'Expand all' }).first().click();
    await page.getByText('Who will stay.').first().waitFor();
  } finally {
    await browser.close();
  }
}
