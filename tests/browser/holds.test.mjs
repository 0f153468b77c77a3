import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startAll } from '../support/console.mjs';
import { closedNow, openNow, store } from '../support/schedules.mjs';
import { agree, button, card, link, listedNames, openPage, reads, row } from './browser.mjs';

const panels = [
  { id: 'door', name: 'Door', profile: 'iiyama-classic', tags: ['bremen'] },
  { id: 'till', name: 'Till', profile: 'benq-st', tags: ['bremen'] },
  { id: 'quay', name: 'Quay', profile: 'iiyama-modern', tags: ['kiel'] },
];

test('holds, maintenance and settings for many', async (t) => {
  const { site, simulator, web } = await startAll(t, panels);
  const page = await openPage(t, web, { timezoneId: 'Asia/Tokyo' });
  const dialog = page.getByRole('dialog');
  const bar = card(page, 'Selected panels');
  const counts = page.getByRole('group', { name: 'Counts', exact: true });
  const show = (state) => page.getByLabel('State', { exact: true }).selectOption(state);
  const done = async (amount) => {
    await reads(dialog.getByRole('status'), new RegExp(`^${amount} done$`));
    const hidden = (list) => list.scrollHeight - list.clientHeight;
    assert.equal(await dialog.getByRole('list').evaluate(hidden), 0, 'the results are cut off');
    await button(dialog, 'Close').click();
  };
  await reads(counts, /On 3/);

  await t.test('sets one volume on a mixed selection', async () => {
    await page.getByLabel('Select all listed panels').check();
    await button(bar, 'Settings').click();
    const offered = await dialog.getByLabel('Setting').locator('option').allInnerTexts();
    assert.deepEqual(offered.slice(0, 3), ['Volume', 'Remote lock', 'Keypad lock']);
    await dialog.getByRole('spinbutton', { name: 'Volume' }).fill('50');
    await button(dialog, 'Set').click();
    await done(3);
    assert.deepEqual(await simulator.sets('door', 'volume'), [30]);
    assert.deepEqual(await simulator.sets('till', 'volume'), [50]);

    await button(bar, 'Settings').click();
    await dialog.getByLabel('Setting').selectOption('backlight');
    assert.equal(await dialog.getByRole('spinbutton').inputValue(), '70');
    await button(dialog, 'Cancel').click();
    await button(bar, 'Clear selection').click();
  });

  await t.test('filters a lit panel whose light level is 0', async () => {
    await site.set('till', { light_level: 0 });
    await button(page, 'On with light at 0 1').click();
    await reads(listedNames(page), /^Till$/);
    await site.set('till', { light_level: 60 });
    await page.getByText('No panel matches').waitFor();
    await show('');
  });

  await t.test('says why a panel is not as it is wanted', async () => {
    await store(site, openNow());
    await site.state('quay', ({ wanted }) => /^On, as 'hours'/.test(wanted?.explanation));
    await simulator.change('quay', { power: 'off' });
    await show('differs');
    await reads(listedNames(page), /^Quay$/);
    await link(page, 'Quay').click();
    await reads(
      card(page, 'Why is it so?'),
      /Off, though 'hours' wants it on: switched at the panel.* times are those of UTC/,
    );
  });

  await t.test('keeps one shop on for an evening', async () => {
    // Hours away, so that the hold does not run out during the test.
    const now = new Date().getUTCHours();
    const [inUtc, inTokyo] = [3, 3 + 9].map((ahead) => `${(now + ahead) % 24}:00`.padStart(5, '0'));
    await store(site, closedNow());
    await page.goto(`${web.url}#/fleet`);
    await reads(counts, /On 0 Off 3/);
    await page.getByLabel('Tag', { exact: true }).selectOption('bremen');
    await page.getByLabel('Select all listed panels').check();
    await button(bar, 'Hold').click();
    await dialog.getByLabel('Until', { exact: true }).fill(inTokyo);
    await reads(dialog, new RegExp(`Ends \\w+ ${inTokyo}, in .* That is \\w+ ${inUtc} in UTC`));
    await button(dialog, 'Keep on').click();
    await done(2);

    for (const id of ['door', 'till']) {
      await simulator.sees(id, ({ values }) => values.power === 'ON');
      const { hold } = await site.state(id, (state) => state.hold);
      assert.match(hold.until, new RegExp(`T${inUtc}:00Z$`));
    }
    assert.notEqual((await simulator.inspect('quay')).values.power, 'ON');
    await reads(row(page, 'Door'), new RegExp(`On Until \\w+ ${inTokyo}`));
    await button(bar, 'Clear selection').click();
  });

  await t.test('ends a hold from the list, after asking', async () => {
    await show('held');
    await button(page, 'End the hold of Door').click();
    await reads(dialog, /a panel goes dark/);
    await agree(page, 'End now');
    await done(1);
    await simulator.sees('door', ({ values }) => values.power !== 'ON');
    await reads(listedNames(page), /^Till$/);
  });

  await t.test("starts and ends maintenance and silence on a panel's page", async () => {
    await page.goto(`${web.url}#/panel?site=hq&id=quay`);
    await button(page, 'Hold').click();
    await dialog.getByRole('radio', { name: 'Maintenance' }).check();
    await dialog.getByLabel('Until someone ends it').check();
    await dialog.getByLabel('Note').fill('<b>new</b> bracket');
    await button(dialog, 'Start maintenance').click();
    await done(1);
    const { maintenance } = await site.state('quay', (state) => state.maintenance);
    assert.deepEqual(maintenance, { note: '<b>new</b> bracket' });

    await button(page, 'Hold').click();
    await dialog.getByRole('radio', { name: 'Silence' }).check();
    await button(dialog, 'Silence').click();
    await done(1);
    await reads(card(page, 'Why is it so?'), /<b>new<\/b> bracket.* All alerts silenced until/);

    await button(page, 'End maintenance').click();
    await agree(page, 'End now');
    await site.state('quay', (state) => !state.maintenance && !state.silenced);
  });
});
