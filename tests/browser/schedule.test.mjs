import assert from 'node:assert/strict';
import { test } from 'node:test';
import { listen } from '../support/broker.mjs';
import { seesMetric } from '../support/central.mjs';
import { startAll, startPanels } from '../support/console.mjs';
import { until } from '../support/program.mjs';
import { closedNow, openNow, store } from '../support/schedules.mjs';
import { agree, button, card, link, openPage, reads } from './browser.mjs';

const everyField = {
  name: 'everything',
  target: { panels: ['office', 'not-yet-bought'], tags: ['not-yet-used'], except_tags: ['spare'] },
  timezone: 'Asia/Tokyo',
  windows: [
    {
      on_at: '08:00:30',
      off_at: '24:00',
      set: { volume: 5, contrast: '45%', mute: true, source: 'hdmi2' },
    },
    { days: ['sun'], off_at: '03:00' },
  ],
  exceptions: [
    {
      first: '2037-05-01',
      name: 'May Day',
      yearly: true,
      windows: [{ on_at: '10:00', off_at: '12:00' }],
    },
  ],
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
  // An editor offers the sites and tags that the page has when it opens.
  await seesMetric(web, 'agent_up{site="hq"} 1');
  const page = await openPage(t, web, {
    hash: '#/schedules',
    timezoneId: 'Europe/Berlin',
    expectedErrors: /status of 400/,
  });
  const windows = card(page, 'Windows').getByRole('group', { name: 'Window' });
  const coming = card(page, 'Coming switches');
  const day = (name) => card(page, 'Week').getByRole('img', { name, exact: true }).waitFor();
  const stored = (name, check) => site.listener.sees(site.topic(`schedule/${name}`), check);

  await t.test('shows the week and the coming switches before anything is saved', async () => {
    await page.getByText('No schedules yet').waitFor();
    await page.getByRole('link', { name: 'New schedule' }).click();
    assert.equal(await page.getByLabel('Time zone').inputValue(), 'Europe/Berlin');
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
    // On Sunday night the list starts within this window, and ends before the next Monday does.
    await reads(coming, /On 22:00 Mon.* Off 02:00 On 08:00 /);
    await reads(coming, /Off 02:00 On 08:00 Off 18:30 .*Times in Asia\/Tokyo/);
    const first = coming.locator('time', { hasText: 'On 08:00' }).first();
    assert.match(await first.getAttribute('datetime'), /T23:00:00Z$/);
  });

  await t.test('says what is wrong, and keeps the draft', async () => {
    await page.getByLabel('Name', { exact: true }).fill('Opening hours');
    await page.getByRole('checkbox', { name: 'lobby' }).check();
    await windows.first().getByLabel('On at').fill('25:00');
    await reads(coming, /Not yet valid.*25:00/);
    await button(page, 'Save').click();
    assert.equal(await page.locator(':focus:invalid').getAttribute('type'), 'radio');
    await page.getByLabel('Leave it').check();
    await button(page, 'Save').click();
    await reads(page.getByRole('alert'), /Not saved\. Site hq: .*25:00/);
    await windows.first().getByLabel('On at').fill('8:00');
  });

  await t.test('stores a schedule with a setting and an exception', async () => {
    await windows.first().getByLabel('Setting to add').selectOption('source');
    await windows.first().getByRole('combobox', { name: 'Source' }).selectOption('hdmi2');
    await button(page, 'Add exception').click();
    await reads(coming, /^(?!.*Not yet valid).*On 08:00/);
    await page.getByLabel('First day').fill('2037-12-24');
    await page.getByLabel('Last day').fill('2037-12-26');
    await button(page, 'Save').click();
    await agree(page, 'Save');

    assert.deepEqual(await stored('opening-hours'), {
      site: 'hq',
      name: 'opening-hours',
      title: 'Opening hours',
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
    await reads(page.getByRole('article'), /Opening hours lobby · at hq Governs 1 panel/);
  });

  await t.test('changes one field and drops none', async () => {
    await store(site, everyField);
    const before = await stored('everything');
    await reads(page.getByRole('article', { name: 'everything' }), /Governs 1 panel/);
    await page.getByRole('link', { name: 'everything' }).click();
    await page.getByLabel('Priority').fill('7');
    await button(page, 'Save').click();
    await reads(page.getByRole('dialog'), /No panel has the tag .not-yet-used/);
    await agree(page, 'Save');
    const after = await stored('everything', ({ priority }) => priority === 7);
    assert.deepEqual(after, { ...before, priority: 7 });
    await reads(page.getByRole('article', { name: 'everything' }), /Priority 7/);
  });

  await t.test('deletes after asking', async () => {
    await page.getByRole('link', { name: 'everything' }).click();
    await button(page, 'Delete').click();
    await button(page.getByRole('dialog'), 'Delete').click();
    await stored('everything', (payload) => payload === '');
    await until('one schedule', async () => (await page.getByRole('article').count()) === 1);
  });
});

test('no screen goes dark unasked', async (t) => {
  const panels = [
    { id: 'a', profile: 'iiyama-modern', tags: ['window'] },
    { id: 'b', profile: 'iiyama-classic' },
  ];
  const { broker, site, simulator, web } = await startAll(t, panels);
  await store(site, openNow({ priority: 1 }));
  await store(site, closedNow({ name: 'night' }));
  const page = await openPage(t, web, { hash: '#/schedules' });
  const dialog = page.getByRole('dialog');
  const name = page.getByLabel('Name', { exact: true });
  const listed = (title) => page.getByRole('article', { name: title, exact: true });
  const stored = (id, check, at = site) => at.listener.sees(at.topic(`schedule/${id}`), check);
  const wasNeverOff = async (id) =>
    assert.deepEqual(
      (await simulator.sets(id, 'power')).filter((power) => power !== 'ON'),
      [],
    );

  await t.test('counts the panels that a schedule really governs', async () => {
    await reads(listed('hours'), /Governs 2 panels/);
    await reads(listed('night'), /Governs no panel/);
  });

  await t.test('says what a deletion would switch off', async () => {
    await link(page, 'hours').click();
    await button(page, 'Delete').click();
    await reads(dialog, /2 go off now; 2 pass to night/);
    await agree(page, 'Cancel');
    await wasNeverOff('a');
  });

  await t.test('asks before leaving unsaved edits, by a link or by Back', async () => {
    await name.fill('Öffnungszeiten (Straße)');
    await link(page, 'Fleet').click();
    await agree(page, 'Cancel');
    await page.waitForURL(/name=hours/);
    await page.goBack();
    await reads(dialog, /Leave without saving/);
    await agree(page, 'Cancel');
    await page.waitForURL(/name=hours/);
    assert.equal(await name.inputValue(), 'Öffnungszeiten (Straße)');
  });

  await t.test('renames without changing the id', async () => {
    await button(page, 'Save').click();
    await agree(page, 'Save');
    await stored('hours', ({ title }) => title === 'Öffnungszeiten (Straße)');
    await listed('Öffnungszeiten (Straße)').waitFor();
    await link(page, 'night').click();
    await name.fill('Other');
    await link(page, 'Schedules').first().click();
    await agree(page, 'Discard changes');
    await listed('night').waitFor();
  });

  await t.test('copies under an unused id, and says what the copy switches off', async () => {
    await link(page, 'night').click();
    await link(page, 'Copy').click();
    await page.getByRole('heading', { name: 'New schedule' }).waitFor();
    await name.fill('Hoürs!');
    await page.getByText('Narrow it down').click();
    await page
      .getByRole('group', { name: 'Only those that also have' })
      .getByLabel('window')
      .check();
    await page.getByLabel('Priority').fill('2');
    await button(page, 'Save').click();
    await reads(dialog, /1 goes off now; 1 passes from Öffnungszeiten/);
    await agree(page, 'Save');
    assert.equal((await stored('hours-2')).title, 'Hoürs!');
    assert.equal((await stored('hours')).priority, 1);
    await simulator.sees('a', ({ values }) => values.power !== 'ON');
    await wasNeverOff('b');
  });

  await t.test('points out a site that lacks a schedule, and adds it there', async () => {
    const depot = await startPanels(t, broker.url, [panels[1]], { name: 'depot' });
    await reads(listed('night'), /Missing at depot/);
    await link(listed('night'), 'Add it').click();
    await button(page, 'Save').click();
    await reads(dialog, /1 goes off now/);
    await agree(page, 'Save');
    await stored('night', undefined, depot.site);
    await reads(listed('night'), /at depot and hq Governs 1 panel Mon/);
  });

  await t.test('says that an old site cannot tell the effect, and still asks', async () => {
    const old = await listen(t, broker.url, { filter: 'panelfleet/old/#' });
    await old.publish('panelfleet/old/health', { version: '0.1.0' });
    await old.publish('panelfleet/old/status', 'online');
    await link(page, 'Sites').click();
    await reads(card(page, 'old'), /Online.* 0\.1\.0/);
    await page.goto(`${web.url}#/schedule?site=hq&name=hours-2&add=old`);
    await button(page, 'Save').click();
    await reads(page.getByRole('alert'), /site old needs an upgrade .* narrowed targets/);

    await page.goto(`${web.url}#/schedule?site=hq&name=hours&add=old`);
    await button(page, 'Save').click();
    await reads(dialog, /The effect is not known, and panels may go dark\. Site old: .*upgrade/);
    assert.deepEqual(old.all('panelfleet/old/command'), []);
    await agree(page, 'Save');
    const { put_schedule } = await old.sees('panelfleet/old/command');
    assert.deepEqual([put_schedule.name, put_schedule.title], ['hours', undefined]);
  });
});

test('a schedule that could strand a panel is saved only after a warning', async (t) => {
  const panels = [{ id: 'lobby', profile: 'benq-st', set: { wake_on_lan: false } }];
  const { site, web } = await startAll(t, panels);
  await site.get('lobby', 'wake_on_lan');
  await store(site, openNow());
  const page = await openPage(t, web, { hash: '#/schedules' });
  await reads(page.getByRole('article'), /Governs 1 panel/);
  await link(page, 'hours').click();
  await page.getByLabel('Mirror').check();
  await button(page, 'Save').click();
  await reads(page.getByRole('dialog'), /may not wake again\..* lobby with no way to wake/);
  await agree(page, 'Save anyway');
  await site.listener.sees(site.topic('schedule/hours'), ({ mirror }) => mirror);
});
