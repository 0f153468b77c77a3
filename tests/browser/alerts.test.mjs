// The alerts page.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { startAll } from '../support/console.mjs';
import { temporaryFolder, until } from '../support/program.mjs';
import { startWebhooks } from '../support/receivers.mjs';
import { agree, button, card, link, openPage, reads } from './browser.mjs';

// A busy machine must not raise alerts of its own.
const config = { alerts: { unreachable_after: '0s' }, timeouts: { reply: '5s' } };
const panels = [
  { id: 'a', name: '<b>Door</b>', profile: 'benq-st', tags: ['door'] },
  { id: 'b', name: 'Window', profile: 'benq-st', tags: ['window'] },
];
const hasTitle = (page, title) => until(title, async () => (await page.title()) === title);

test('it lists what stands, silences it, and shows what was sent and what failed', async (t) => {
  const hooks = await startWebhooks(t);
  hooks.answers.chat = 403;
  const routes = [
    { name: 'desk', webhook: hooks.url('desk') },
    { name: 'chat', webhook: hooks.url('chat'), format: 'slack', tags: ['door'] },
  ];
  const notify = { gather: '1s', routes };
  const { web, simulator, site } = await startAll(t, panels, { config, notify });
  const page = await openPage(t, web, { hash: '#/alerts' });
  const agreeAndClose = async (verb) => {
    await agree(page, verb);
    await reads(page.getByRole('dialog').getByRole('status'), /^1 done$/);
    await agree(page, 'Close');
  };
  await reads(page.locator('.empty'), /^No alerts$/);

  await simulator.unplug(null);
  await hasTitle(page, '(2) Alerts · Panelfleet');
  await reads(card(page, 'hq'), /Unreachable \(2\).*Check its plug.*<b>Door<\/b> door Since \d/);
  await reads(card(page, 'Who is told'), /chat Failing.*Slack webhook · tags: door.*HTTP 403/);
  await reads(card(page, 'Sent'), /unreachable at hq Sent .* desk: JSON webhook/);
  assert.ok(!(await page.content()).includes(hooks.secret));

  await page.getByRole('radio', { name: 'By tag' }).check();
  await reads(card(page, 'window'), /1 alert.*Window hq/);
  await button(card(page, 'window'), 'Silence').click();
  await agreeAndClose('Silence');
  const { silenced } = await site.state('b', (state) => state.silenced);
  assert.deepEqual(silenced.alerts, ['UNREACHABLE']);
  await reads(card(page, 'window'), /Unreachable silenced until/);
  await hasTitle(page, '(1) Alerts · Panelfleet');

  await button(card(page, 'door'), 'Maintenance').click();
  await agreeAndClose('Start maintenance');
  await hasTitle(page, 'Alerts · Panelfleet');

  await button(page, 'Send a test').click();
  await reads(page.locator('.toast.bad'), /chat: the receiver answered HTTP 403/);
  assert.equal(hooks.texts('desk').at(-1), 'A test message from Panelfleet');

  await link(card(page, 'window'), 'Window').click();
  await reads(page.locator('.banner.bad'), /does not answer.*Check its plug/);
});

test('an offline site outlasts a new broker and console, until it is removed', async (t) => {
  const state_file = join(temporaryFolder(t), 'notify.json');
  const notify = { site_offline_after: '1s', state_file };
  const users = { ada: 'operator', bob: 'viewer' };
  const { web, broker, site } = await startAll(t, panels, { notify, users });
  const headers = await web.signIn('bob');
  const noted = () => existsSync(state_file) && readFileSync(state_file, 'utf8').includes('Window');
  await until('the console to note the panels', noted);
  for (const [method, path] of [
    ['DELETE', '/api/site?site=hq'],
    ['POST', '/api/notify-test'],
  ]) {
    const json = method === 'POST' ? {} : undefined;
    assert.equal((await web.request(path, { method, json, headers })).status, 403);
  }
  await site.agent.stop('SIGKILL');
  await web.program.stop();
  await broker.stop();
  await broker.start();
  await web.start();

  const { cookie } = await web.signIn('ada');
  const page = await openPage(t, web, { hash: '#/sites', extraHTTPHeaders: { cookie } });
  await reads(card(page, 'hq'), /Offline/);
  await hasTitle(page, '(1) Sites · Panelfleet');
  await page.getByRole('link', { name: 'Alerts' }).click();
  await reads(card(page, 'hq'), /Site offline.*Not watched: <b>Door<\/b>, Window/);
  await reads(card(page, 'Who is told'), /Nobody/);
  await button(page, 'Remove site').click();
  await agree(page, 'Remove');
  await reads(page.locator('.empty'), /^No alerts$/);
  await page.getByRole('link', { name: 'Sites' }).click();
  await reads(page.locator('.empty'), /No sites yet/);
});
