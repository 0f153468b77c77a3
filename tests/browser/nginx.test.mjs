// The manual's nginx recipe, with only its name, ports and files changed.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { startAll } from '../support/console.mjs';
import { Page, adapt } from '../support/manual.mjs';
import { startNginxWith } from '../support/nginx.mjs';
import { freePort, run, temporaryFolder } from '../support/program.mjs';
import { button, link, openPage, reads, row, signIn, upload } from './browser.mjs';

const host = 'screens.test';

async function startRecipe(t, web, path) {
  const [certificate, key] = ['crt', 'key'].map((name) => join(temporaryFolder(t), name));
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc'.split(' ');
  const files = ['-out', certificate, '-keyout', key];
  const made = await run('openssl', [...request, '-subj', `/CN=${host}`, ...files]);
  assert.equal(made.status, 0, made.stderr);

  const port = await freePort();
  const recipe = adapt(new Page('guides/console.md').block('nginx'), {
    'listen 443': `listen 127.0.0.1:${port}`,
    '/etc/ssl/screens.example.org.pem': certificate,
    '/etc/ssl/private/screens.example.org.key': key,
    'screens.example.org': host,
    '127.0.0.1:8080': `127.0.0.1:${web.port}`,
    'location / ': `location ${path} `,
  });
  await startNginxWith(t, recipe);
  return `https://${host}:${port}${path}`;
}

for (const path of ['/', '/screens/']) {
  test(`the console behind nginx at ${path}`, async (t) => {
    const panels = [{ id: 'lobby', name: 'Lobby', profile: 'iiyama-classic' }];
    const { site, web } = await startAll(t, panels, {
      users: { ada: 'admin' },
      hosts: [host],
      config: { inventory_editable: true },
    });
    const url = await startRecipe(t, web, path);
    const expectedErrors = /status of 401/;
    const page = await openPage(t, { url }, { ignoreHTTPSErrors: true, expectedErrors });
    const counts = page.getByRole('group', { name: 'Counts', exact: true });

    await t.test('signs in, with a cookie for TLS and its own path only', async () => {
      await signIn(page, 'ada');
      await row(page, 'Lobby').waitFor();
      const [cookie, ...others] = await page.context().cookies();
      assert.deepEqual([cookie.secure, cookie.httpOnly, others], [true, true, []]);
      assert.ok(cookie.path.startsWith(path), cookie.path);
    });

    await t.test('shows a change made elsewhere, with no reload', async () => {
      await reads(counts, /On 1 Off 0/);
      assert.equal((await site.set('lobby', { power: 'off' })).outcome, 'OK');
      await reads(counts, /On 0 Off 1/);
    });

    await t.test("takes a sheet that is over nginx's own limit of 1 MiB", async () => {
      const notes = `# ${'note '.repeat(200)}\n`.repeat(2000);
      const sheet = `name,profile,address\nHall,benq-st,127.0.0.1:1\n${notes}`;
      await button(page, 'Import').click();
      const dialog = page.getByRole('dialog');
      await upload(dialog, 'screens.csv', sheet);
      await reads(dialog, /1 to add/);
      await page.keyboard.press('Escape');
    });

    await t.test('has its help', async () => {
      await link(page, 'Help').click();
      await link(page.getByRole('list', { name: 'Symptoms' }), 'No mail came').click();
      await reads(page.locator('h2:focus'), /^No mail came$/);
    });

    await t.test("gives a command in the user's name, and signs out", async () => {
      await page.goto(`${url}#/panel?site=hq&id=lobby`);
      await button(page, 'Switch on').click();
      await site.event((event) => event.kind === 'COMMAND' && event.user === 'ada');
      await site.state('lobby', (state) => state.power === 'ON');
      await button(page, 'Sign out').click();
      await page.getByLabel('Password').waitFor();
      assert.deepEqual(await page.context().cookies(), []);
    });
  });
}
