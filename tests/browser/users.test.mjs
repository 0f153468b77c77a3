import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { password, startConsole } from '../support/console.mjs';
import { startNginx } from '../support/nginx.mjs';
import { anyPorts, machine } from '../support/up.mjs';
import { button, closed, fitsWidth, openPage, reads, signIn, submit } from './browser.mjs';

const expectedErrors = /status of 40[013]/;
const heading = (page, name) => page.getByRole('heading', { name, exact: true });

const ada = { Name: 'ada', Password: password, 'Once more': password };

test('from the set-up link to colleagues', async (t) => {
  const { web, setupLink } = await machine(t).up(['--real', '--listen', '0.0.0.0', ...anyPorts]);
  const page = await openPage(t, web, { expectedErrors });
  const dialog = page.getByRole('dialog');
  const user = (name) => page.getByRole('listitem', { name, exact: true });

  await t.test('a visitor is told about the link, and a wrong one is refused', async () => {
    await reads(page.getByRole('main'), /There are no users yet.*set-up link/);
    await page.goto(`${web.url}#/setup?token=guess`);
    await heading(page, 'Welcome to Panelfleet').waitFor();
    await submit(page, ada, 'Create admin');
    await reads(page.getByRole('alert'), /link is not valid/);
  });

  await t.test('the link makes the admin, and leaves the address', async () => {
    await page.goto('about:blank');
    await page.goto(setupLink);
    await submit(page, { ...ada, 'Once more': 'correct house' }, 'Create admin');
    assert.match(
      await page.getByLabel('Once more').evaluate((box) => box.validationMessage),
      /differ/,
    );
    await submit(page, ada, 'Create admin');
    await page.getByRole('link', { name: 'Users' }).waitFor();
    assert.doesNotMatch(page.url(), /token/);
    await page.getByRole('link', { name: 'Users' }).click();
    await reads(user('ada'), /You The only admin/);
    assert.ok(await page.getByLabel('Role of ada').isDisabled());
  });

  await t.test('the admin adds, changes and removes users', async () => {
    await button(page, 'Add user').click();
    await submit(dialog, { Name: 'ada', Password: password }, 'Add');
    await reads(dialog.getByRole('alert'), /There is a user ada already/);
    await submit(dialog, { Name: 'vic' }, 'Add');
    await button(user('vic'), 'Set password').click();
    await submit(dialog, { 'New password': 'from the admin' }, 'Save');

    await button(page, 'Add user').click();
    await submit(dialog, { Name: 'olga', Password: password }, 'Add');
    await page.getByLabel('Role of olga').selectOption('Admin');
    await button(page, 'Remove ada').waitFor();
    await button(page, 'Remove olga').click();
    await button(dialog, 'Remove').click();
    await closed(user('olga'));
  });

  await t.test('a viewer changes their own password, and nothing else', async () => {
    await button(page, 'Sign out').click();
    await signIn(page, 'vic', 'from the admin');
    await button(page, 'Change password').click();
    assert.equal(await button(page, 'Add user').count(), 0);
    const next = { 'New password': 'my very own', 'Once more': 'my very own' };
    await submit(dialog, { 'Current password': 'a guess', ...next }, 'Save');
    await reads(dialog.getByRole('alert'), /current password is wrong/);
    await submit(dialog, { 'Current password': 'from the admin' }, 'Save');
    await page.getByText('Your password is changed').waitFor();
    await page.reload();
    await button(page, 'Sign out').click();
    await signIn(page, 'vic', 'my very own');
    await heading(page, 'Your account').waitFor();
  });
});

test('logins are turned on from the page, on a phone', async (t) => {
  const { web } = await machine(t).up(['--real', ...anyPorts]);
  const viewport = { width: 360, height: 740 };
  const page = await openPage(t, web, { hash: '#/users', viewport, expectedErrors });
  await submit(page, ada, 'Turn logins on');
  await button(page, 'Add user').waitFor();
  await page.getByLabel('Role of ada').waitFor();
  assert.ok(await fitsWidth(page));
  assert.equal((await web.request('/api/fleet')).status, 401);
});

test('consoles on one host keep their cookies to themselves', async (t) => {
  const { url } = await startBroker(t);
  const options = { users: { ada: 'admin' }, hosts: ['127.0.0.1'] };
  const [one, two] = [await startConsole(t, url, options), await startConsole(t, url, options)];
  const nginx = await startNginx(t, [
    `location /one/ { proxy_pass ${one.url}; }`,
    `location /two/ { proxy_pass ${two.url}; }`,
    'location / { default_type text/plain; return 200 "cookies: [$http_cookie]"; }',
  ]);
  const page = await openPage(t, { url: 'http://127.0.0.1:' }, { hash: new URL(nginx.url).port });
  const signInToAll = async (urls) => {
    for (const each of urls) {
      await page.goto(each);
      await signIn(page, 'ada');
      await button(page, 'Sign out').waitFor();
    }
    for (const each of urls) {
      await page.goto(each);
      await button(page, 'Sign out').waitFor();
    }
  };

  await signInToAll([`${nginx.url}one/`, `${nginx.url}two/`]);
  await page.goto(`${nginx.url}other/`);
  await reads(page.locator('body'), /cookies: \[\]/);
  await signInToAll([one.url, two.url]);
});
