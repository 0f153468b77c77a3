import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { startAll, startPanels } from '../support/console.mjs';
import { button, card, link, listedNames, openPage, provoking, reads, row } from './browser.mjs';

const panels = [
  { id: 'atrium', name: 'Atrium', profile: 'iiyama-modern', tags: ['lobby'] },
  { id: 'bar', name: 'Bar', profile: 'benq-st', tags: ['lobby'] },
  { id: 'cellar', name: 'Cellar', profile: 'iiyama-classic', set: { power: 'off' } },
  { id: 'zoo', name: 'Zoo', profile: 'iiyama-classic' },
];

test('the fleet page', async (t) => {
  const { broker, simulator, web } = await startAll(t, panels);
  const dock = [{ id: 'dock', name: 'Dock', profile: 'iiyama-classic' }];
  const depot = await startPanels(t, broker.url, dock, { name: 'depot' });
  const page = await openPage(t, web);
  const counts = page.getByRole('group', { name: 'Counts' });
  const dialog = page.getByRole('dialog');
  const search = page.getByRole('searchbox');
  const power = async (id) => (await simulator.inspect(id)).values.power.toLowerCase();

  await t.test('counts live, and puts problems first', async () => {
    await reads(counts, /On 4 Off 1 Unreachable 0/);
    await simulator.unplug('zoo');
    await reads(counts, /On 3 Off 1 Unreachable 1/);
    await reads(listedNames(page), /^Zoo Atrium Bar Cellar Dock$/);
  });

  await t.test('searches, and filters by site, tag and state', async () => {
    await search.fill('BENQ lobby');
    await reads(listedNames(page), /^Bar$/);
    await search.fill('no such thing');
    await page.getByText('No panel matches').waitFor();
    await search.fill('');
    for (const [filter, value, names] of [
      ['Site', 'depot', /^Dock$/],
      ['Tag', 'lobby', /^Atrium Bar$/],
      ['State', 'off', /^Cellar$/],
    ]) {
      await page.getByLabel(filter, { exact: true }).selectOption(value);
      await page.reload();
      await reads(listedNames(page), names);
      await page.getByLabel(filter, { exact: true }).selectOption('');
    }
  });

  await t.test('asks before switching off many, and shows each outcome', async () => {
    await page.getByLabel('Select all listed panels').check();
    await button(page, 'Switch off').click();
    await reads(dialog, /Switch off 5 panels\?/);
    await button(dialog, 'Cancel').click();
    await button(card(page, 'Selected panels'), 'Switch off').click();
    assert.deepEqual(await simulator.sets('atrium', 'power'), []);

    await button(dialog, 'Switch off').click();
    await reads(dialog.getByRole('status'), /^4 done, 1 failed$/);
    await reads(dialog.getByRole('listitem'), /^Zoo hq Unreachable .* Atrium hq Confirmed/);
    assert.equal(await dialog.getByRole('progressbar').evaluate((bar) => bar.position), 1);
    assert.deepEqual([await power('atrium'), await power('bar')], ['off', 'off']);
    await depot.site.state('dock', (state) => state.power === 'OFF');

    await simulator.replug('zoo');
    await reads(row(page, 'Zoo'), / On /);
    await button(dialog, 'Retry failed').click();
    await reads(dialog.getByRole('status'), /^1 done$/);
    await button(dialog, 'Close').click();
    await button(page, 'Clear selection').click();
  });

  await t.test('switches power and source from the keyboard alone', async () => {
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    const [filters, selectAll, heads] = [5, 1, 7];
    await press('/', ...Array(filters + selectAll + heads + 1).fill('Tab'));
    await press('Home', 'Space', 'ArrowDown', 'Space');
    await reads(card(page, 'Selected panels'), /^2 selected/);
    await press('Tab', 'Enter');
    await reads(dialog, /^Switch on: 2 panels 2 done Atrium/);
    await press('Escape', 'Tab', 'Tab', 'Enter');
    await dialog.getByLabel('Setting').selectOption('source');
    await dialog.getByRole('combobox', { name: /^Source/ }).selectOption('hdmi2');
    await press('Tab', 'Tab', 'Tab', 'Enter');
    await reads(dialog, /^Source: HDMI 2: 2 panels 2 done Atrium/);
    await press('Escape');
    assert.equal((await simulator.inspect('bar')).values.source, 'hdmi2');
    await reads(row(page, 'Atrium'), /On HDMI 2/);
    await button(page, 'Clear selection').click();
  });

  await t.test(
    'shows the panels of an offline agent as stale, and sends them nothing',
    async () => {
      await depot.site.agent.stop('SIGKILL');
      await page.getByText('The agent of depot is offline.').waitFor();
      await reads(counts, /On 2 Off 2 .* Stale 1/);
      await reads(row(page, 'Dock'), /Stale – – – – –$/);
      await page.getByLabel('Select Dock').check();
      await button(page, 'Switch on').click();
      await reads(dialog, /Not sent: the agent of site depot is offline/);
      await button(dialog, 'Close').click();
    },
  );

  await t.test('shows all as stale without console or broker, and recovers', async () => {
    // Which of these a request meets depends on how far it had come.
    const lost = /ERR_(CONNECTION_(REFUSED|RESET|CLOSED)|EMPTY_RESPONSE|INCOMPLETE_CHUNKED)/;
    await provoking(page, lost, async () => {
      for (const [name, part] of Object.entries({ console: web, broker })) {
        await part.program.stop();
        await page.getByText(`No connection to the ${name}.`).waitFor();
        await reads(counts, /On 0 Off 0 .* Stale 5/);
        await part.start();
        await reads(counts, /On 2 Off 2/);
      }
    });
  });
});

test('a click lands although the rows change during it', async (t) => {
  const { simulator, site, web } = await startAll(t, panels);
  const page = await openPage(t, web);
  await reads(page.getByRole('group', { name: 'Counts' }), /On 3 Off 1/);
  await link(page, 'Bar').hover();
  // However long this machine takes, it is one brief click to the page.
  await page.clock.pauseAt(Date.now() + 10_000);
  await page.mouse.down();
  await simulator.unplug('zoo');
  await site.state('zoo', (state) => state.link === 'OFFLINE');
  await sleep(1000); // For the news to reach the page.
  await page.mouse.up();
  await page.clock.resume();
  await reads(page.getByRole('heading', { level: 1 }), /^Bar$/);

  await link(page.getByRole('navigation'), 'Fleet').click();
  await reads(listedNames(page), /^Zoo Atrium Bar Cellar$/);

  // A press without an end does not freeze the page.
  await page.mouse.down();
  await simulator.replug('zoo');
  await reads(listedNames(page), /^Atrium Bar Cellar Zoo$/);
});
