import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const onPath = (...names) =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find((path) => existsSync(path));

/** What the machine offers to tests, by the variable that names it. */
export const available = {
  TEST_DATABASE_URL: process.env.TEST_DATABASE_URL,
  TEST_REDIS_URL: process.env.TEST_REDIS_URL,
  CHROMIUM: process.env.CHROMIUM ?? onPath('chromium', 'chromium-browser', 'google-chrome'),
};

/** A `describe` that is skipped, and says for want of what, when a service or the browser is missing. */
export function describeWith(need: keyof typeof available, name: string, body: () => void) {
  if (available[need]) describe(name, body);
  else describe.skip(`${name} (needs ${need})`, body);
}
