import { AttemptQueues } from './attempt-queues.js';

beforeEach(() => void jest.useFakeTimers());
afterEach(() => void jest.useRealTimers());

it('lets the next login go on when one hangs', async () => {
  const [queues, next] = [new AttemptQueues(), jest.fn(async () => 'in')];
  void queues.run('a', () => new Promise(() => undefined));
  const outcome = queues.run('a', next);
  await jest.advanceTimersByTimeAsync(3999);
  expect(next).not.toHaveBeenCalled();
  await jest.advanceTimersByTimeAsync(1);
  expect(await outcome).toBe('in');
});
