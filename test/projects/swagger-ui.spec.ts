import { chromium } from 'playwright-core';
import { ADAPTERS } from '../support/app.js';
import { available, describeWith } from '../support/needs.js';
import { PASSWORD, useProjects } from './app.js';

describeWith('CHROMIUM', 'Swagger UI', () => {
  let browser;
  beforeAll(async () => void (browser = await chromium.launch({ executablePath: available.CHROMIUM })));
  afterAll(() => browser.close());

  describe.each(ADAPTERS)('on %s', (adapter) => {
    const tracker = useProjects(adapter);

    it('logs in with a password, sends a command, and shows its result and its problems', async () => {
      const { username } = await tracker.signUp();
      const page = await browser.newPage({ viewport: { width: 1200, height: 820 } });
      const faults = [];
      page.on('pageerror', (error) => faults.push(error));
      page.on(
        'request',
        (request) =>
          /^http/.test(request.url()) && !request.url().startsWith(tracker.url) && faults.push(request.url()),
      );
      await page.goto(`${tracker.url}/docs`);

      const operation = page.locator('.opblock', { hasText: 'Create a project' });
      await operation.getByText('Create a project').click();
      await operation.getByRole('button', { name: 'Try it out' }).click();
      async function send(body, status) {
        await operation.locator('textarea').fill(JSON.stringify(body));
        // Swagger UI takes an edit over after a pause.
        await page.waitForFunction(
          (text) => JSON.stringify(globalThis.ui.getState().toJS().oas3).includes(text),
          body.name,
        );
        await operation.getByRole('button', { name: 'Execute' }).click();
        const reply = operation.locator('.live-responses-table tbody');
        await reply.locator('.response-col_status', { hasText: String(status) }).waitFor();
        return JSON.parse(await reply.locator('pre').first().innerText());
      }
      expect((await send({ name: 'Garden' }, 401)).type).toBe('urn:problem-type:unauthorized');

      await page.getByRole('button', { name: 'Authorize', exact: true }).click();
      const form = page.locator('.auth-container', { has: page.locator('#oauth_username') });
      await form.locator('#oauth_username').fill(username);
      await form.locator('#oauth_password').fill(PASSWORD);
      await form.locator('button.authorize').click();
      await page.getByText('Authorized', { exact: true }).waitFor();
      await page.locator('.close-modal').click();

      expect(await send({ name: 'Orchard' }, 201)).toMatchObject({ id: expect.any(Number), name: 'Orchard' });
      expect((await send({ name: '#!' }, 400)).violations).toMatchObject([{ propertyPath: 'name' }]);
      expect(faults).toEqual([]);
    });
  });
});
