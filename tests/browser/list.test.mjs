import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { startConsole } from '../support/console.mjs';
import { openNow, store } from '../support/schedules.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';
import { agree, button, card, listedNames, openPage, reads, row } from './browser.mjs';

const panels = [
  ['a', 'Filiale 5 Fenster', 'koln;window', '', { temperatures_c: [41] }],
  ['b', 'Filiale 05 Kasse', 'koln;till', '', { temperatures_c: [9] }],
  ['c', 'Filiale 15 Fenster', 'bonn;window', '', { temperatures_c: [90] }],
  ['d', 'Filiale 50 Fenster 5', 'bonn;window', '', { temperatures_c: [30] }],
  ['e', 'Café Große Straße', 'till', '5', { power: 'off', temperatures_c: [20] }],
  ['f', 'Lager Nr. 7', '', '6', { temperatures_c: [35] }],
];

test('the list', async (t) => {
  const broker = await startBroker(t);
  const simulator = await startSimulator(
    t,
    panels.map(([id, , , , set]) => ({ id, profile: 'iiyama-classic', set })),
  );
  const lines = panels.map(([id, name, tags, shop]) =>
    [id, name, 'iiyama-classic', simulator.address(id), tags, shop].join(),
  );
  const inventory = `id,name,profile,address,tags,Filiale\n${lines.join('\n')}\n`;
  const site = await startSite(t, { url: broker.url, inventory, config: simulator.config });
  const page = await openPage(t, await startConsole(t, broker.url));
  const search = page.getByRole('searchbox');
  const choose = (name, value) => page.getByLabel(name, { exact: true }).selectOption(value);
  const lists = (ids) => {
    const names = [...ids].map((id) => panels.find(([own]) => own === id)[1]);
    return reads(listedNames(page), new RegExp(`^${names.join(' ')}$`));
  };
  await reads(row(page, 'Filiale 15'), /Overheat/);

  await t.test('matches words and numbers as a person means them', async () => {
    for (const [query, ids] of [
      ['Filiale 5', 'eab'],
      ['filiale 15', 'c'],
      ['fil 5 fen', 'a'],
      ['Fenster 5', 'd'],
      ['filiale-50', 'd'],
      ['5', 'eabd'],
      ['CAFE grosse', 'e'],
      ['Köln', 'ab'],
      ['lager 7', 'f'],
      ['bonn 50', 'd'],
      ['Lager Nr. 7', 'f'],
      ['127', ''],
      [simulator.address('d'), 'd'],
      ['iliale', ''],
      ['(', 'ceabdf'],
    ]) {
      await search.fill(query);
      await lists(ids);
    }
    await search.fill('');
  });

  await t.test('sorts by a column in natural order, and keeps that in the address', async () => {
    const head = (name) => button(page.getByRole('columnheader'), name);
    await head('Panel').click();
    await lists('eabcdf');
    await head('Panel').click();
    await lists('fdcbae');
    await head('Temp.').click();
    await lists('bedfac');
    await head('Temp.').click();
    await page.reload();
    await lists('cafdeb');
    await reads(page.locator('[aria-sort=descending]'), /^Temp\.$/);
    await head('Tags').click();
    await lists('cdbaef');
    await head('Tags').click();
    await lists('eabcdf');
    await head('State').click();
    await lists('abdfce');
    await head('State').click();
    await head('State').click();
    await lists('ceabdf');
  });

  await t.test('filters by several tags, by alert and by schedule', async () => {
    await choose('Tag', 'window');
    await choose('Tag', 'koln');
    await lists('a');
    await page.getByLabel('Any of these').check();
    await page.reload();
    await lists('cabd');
    await button(page, 'Drop the tag window').click();
    await lists('ab');
    await choose('Tag', '');

    await choose('Alert', { label: 'Overheat' });
    await lists('c');
    await choose('Alert', '');

    await store(site, {
      ...openNow(),
      name: 'shop',
      title: 'Shop hours',
      target: { tags: ['koln'] },
    });
    await choose('Schedule', { label: 'Shop hours' });
    await lists('ab');
    await choose('Schedule', { label: 'No schedule' });
    await lists('cedf');
    await choose('Schedule', '');
  });

  await t.test('says how many selected panels the filter hides', async () => {
    const dialog = page.getByRole('dialog');
    const bar = card(page, 'Selected panels');
    await page.getByLabel('Select all listed panels').check();
    await search.fill('koln');
    for (const verb of ['Switch on', 'Settings', 'Hold', 'Tags', 'Remove', 'Switch off']) {
      await button(bar, verb).click();
      await reads(dialog, new RegExp(`^${verb}: 6 panels\\? 4 of them are hidden by the filter`));
      await agree(page, verb === 'Switch off' ? 'Only the 2 listed' : 'Cancel');
    }
    await reads(dialog, /^Switch off 2 panels\?/);
    await agree(page, 'Switch off');
    await reads(dialog.getByRole('status'), /^2 done$/);
    assert.deepEqual(await simulator.sets('d', 'power'), []);
    await agree(page, 'Close');

    await button(bar, 'Switch off').click();
    await agree(page, 'Include the hidden');
    await reads(dialog, /^Switch off 6 panels\?/);
  });
});
