import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startAll } from '../support/console.mjs';
import { until } from '../support/program.mjs';
import { button, card, openPage, reads } from './browser.mjs';

const everyField = {
  name: 'everything',
  target: { panels: ['office', 'not-yet-bought'], tags: ['not-yet-used'] },
  timezone: 'Asia/Tokyo',
  windows: [
    { on_at: '08:00:30', off_at: '24:00', set: { volume: 5, mute: true, source: 'hdmi2' } },
    { days: ['sun'], off_at: '03:00' },
  ],
  exceptions: [{ first: '2037-05-01', windows: [{ on_at: '10:00', off_at: '12:00' }] }],
  priority: -3,
  stagger: '1.500s',
  enforce: true,
  mirror: true,
};

test('the schedule editor', async (t) => {
  const { site, web } = await startAll(t, [
    { id: 'lobby', profile: 'iiyama-modern', tags: ['lobby'] },
    { id: 'office', profile: 'benq-st' },
  ]);
  const page = await openPage(t, web, { hash: '#/schedules', expectedErrors: /status of 400/ });
  const windows = card(page, 'Windows').getByRole('group', { name: 'Window' });
  const coming = card(page, 'Coming switches');
  const day = (name) => card(page, 'Week').getByRole('img', { name, exact: true }).waitFor();
  const stored = (name, check) => site.listener.sees(site.topic(`schedule/${name}`), check);

  await t.test('shows the week and the coming switches before anything is saved', async () => {
    await page.getByText('No schedules yet').waitFor();
    await page.getByRole('link', { name: 'New schedule' }).click();
    await page.getByLabel('Time zone').fill('Asia/Tokyo');
    await windows.getByLabel('Off at').fill('18:30');
    await button(card(page, 'Windows'), 'Add window').click();
    for (const name of ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat']) {
      await windows.last().getByLabel(name, { exact: true }).uncheck();
    }
    await windows.last().getByLabel('On at').fill('22:00');
    await windows.last().getByLabel('Off at').fill('2:00');

    await day('Mon: 00:00–02:00, 08:00–18:30');
    await day('Sat: no window');
    await day('Sun: 22:00–24:00');
    await reads(coming, /On 22:00 Mon.* Off 02:00 On 08:00 Off 18:30 .*Times in Asia\/Tokyo/);
    const first = coming.locator('time', { hasText: 'On 08:00' }).first();
    assert.match(await first.getAttribute('datetime'), /T23:00:00Z$/);
  });

  await t.test('says what is wrong, and keeps the draft', async () => {
    await page.getByLabel('Name', { exact: true }).fill('opening-hours');
    await page.getByRole('checkbox', { name: 'lobby' }).check();
    await windows.first().getByLabel('On at').fill('25:00');
    await reads(coming, /Not yet valid.*25:00/);
    await button(page, 'Save').click();
    await reads(page.getByRole('alert'), /Not saved\. Site hq: .*25:00/);
    await windows.first().getByLabel('On at').fill('8:00');
  });

  await t.test('stores a schedule with a setting and an exception', async () => {
    await windows.first().getByLabel('Setting to add').selectOption('source');
    await button(windows.first(), 'Add setting').click();
    await windows.first().getByRole('combobox', { name: 'Source' }).selectOption('hdmi2');
    await button(page, 'Add exception').click();
    await page.getByLabel('First day').fill('2037-12-24');
    await page.getByLabel('Last day').fill('2037-12-26');
    await button(page, 'Save').click();

    assert.deepEqual(await stored('opening-hours'), {
      site: 'hq',
      name: 'opening-hours',
      target: { tags: ['lobby'] },
      timezone: 'Asia/Tokyo',
      windows: [
        {
          days: ['mon', 'tue', 'wed', 'thu', 'fri'],
          on_at: '08:00',
          off_at: '18:30',
          set: { source: 'hdmi2' },
        },
        { days: ['sun'], on_at: '22:00', off_at: '02:00' },
      ],
      exceptions: [{ first: '2037-12-24', last: '2037-12-26' }],
    });
    await site.state('lobby', (state) => state.schedule === 'opening-hours');
    await reads(page.getByRole('article'), /opening-hours 1 panel at hq/);
  });

  await t.test('changes one field and drops none', async () => {
    const [result] = await site.command({ put_schedule: everyField });
    assert.equal(result.outcome, 'OK', result.detail);
    const before = await stored('everything');
    await page.getByRole('link', { name: 'everything' }).click();
    await page.getByLabel('Priority').fill('7');
    await button(page, 'Save').click();
    const after = await stored('everything', ({ priority }) => priority === 7);
    assert.deepEqual(after, { ...before, priority: 7 });
  });

  await t.test('deletes after asking', async () => {
    await page.getByRole('link', { name: 'everything' }).click();
    await button(page, 'Delete').click();
    await button(page.getByRole('dialog'), 'Delete').click();
    await stored('everything', (payload) => payload === '');
    await until('one schedule', async () => (await page.getByRole('article').count()) === 1);
  });
});
