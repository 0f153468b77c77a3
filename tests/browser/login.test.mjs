import assert from 'node:assert/strict';
import { test } from 'node:test';
import { password, startAll } from '../support/console.mjs';
import { button, card, fitsWidth, openPage, reads } from './browser.mjs';

test('the login, on a phone', async (t) => {
  const panels = [{ id: 'lobby', name: 'Lobby', profile: 'iiyama-classic' }];
  const { site, web } = await startAll(t, panels, { users: { ada: 'operator', vic: 'viewer' } });
  const page = await openPage(t, web, {
    hash: '#/panel?site=hq&id=lobby',
    viewport: { width: 360, height: 740 },
    colorScheme: 'dark',
    expectedErrors: /status of (401|429)/,
  });
  const signIn = async (name, secret) => {
    await page.getByLabel('Name').fill(name);
    await page.getByLabel('Password').fill(secret);
    await Promise.all([page.waitForResponse(/api\/session/), page.keyboard.press('Enter')]);
  };

  await t.test('refuses a wrong password', async () => {
    await signIn('vic', 'not the password');
    await reads(page.getByRole('alert'), /Wrong name or password/);
  });

  await t.test('shows a viewer the page that was asked for, with nothing to change', async () => {
    await signIn('vic', password);
    await reads(card(page, 'Controls'), /Source The input on show\. HDMI/);
    assert.equal(await button(page, 'Switch off').count(), 0);
    assert.equal(await card(page, 'Controls').getByRole('combobox').count(), 0);
    await button(page, 'Sign out').click();
  });

  await t.test("records an operator's name with the command", async () => {
    await signIn('ada', password);
    await button(page, 'Switch off').click();
    assert.equal((await site.event((event) => event.kind === 'COMMAND')).user, 'ada');
    await page.reload();
    await reads(card(page, 'Events'), /Set Power: Off OK by ada/);
  });

  await t.test('fits every page into the width', async () => {
    for (const hash of [
      'panel?site=hq&id=lobby',
      'fleet',
      'schedule',
      'policy',
      'alerts',
      'reports',
      'sites',
    ]) {
      await page.goto(`${web.url}#/${hash}`);
      await page.reload();
      await page.getByRole('heading', { level: 1 }).waitFor();
      await reads(page.getByRole('main'), /^(?!.*Loading)/);
      assert.ok(await fitsWidth(page), hash);
    }
  });

  await t.test('follows the dark of the system until told otherwise', async () => {
    const scheme = () => page.evaluate(() => getComputedStyle(document.body).colorScheme);
    assert.equal(await scheme(), 'dark');
    await button(page, 'Light or dark').click();
    await page.reload();
    assert.equal(await scheme(), 'light');
  });

  await t.test('returns to the login when the user is removed, and limits attempts', async () => {
    await web.cli(['user', 'remove', 'ada']);
    await page.getByRole('heading', { name: 'Sign in to Panelfleet' }).waitFor();
    for (let i = 0; i < 6; ++i) {
      await signIn('ada', password);
      await reads(page.getByRole('alert'), i < 5 ? /Wrong name/ : /Too many attempts/);
    }
  });
});
