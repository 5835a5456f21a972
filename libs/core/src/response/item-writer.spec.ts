import { once } from 'node:events';
import { EVENT_FORMAT } from './item-format.js';
import { bodyOfItems } from './item-writer.js';

afterEach(() => jest.useRealTimers());

it('keeps a silent event stream open with a comment every 15 seconds, until it is closed', async () => {
  const body = await bodyOfItems({ next: () => new Promise(() => undefined) }, EVENT_FORMAT);
  jest.useFakeTimers({ doNotFake: ['nextTick'] });
  let text = '';
  await once(
    body.on('data', (chunk) => (text += chunk)),
    'resume',
  );
  await jest.advanceTimersByTimeAsync(31_000);
  expect(text).toBe(':\n\n'.repeat(3));
  body.destroy();
  expect(jest.getTimerCount()).toBe(0);
});
