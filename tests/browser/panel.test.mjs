import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { startAll } from '../support/console.mjs';
import { until } from '../support/program.mjs';
import { button, card, closed, helpLinks, openPage, provoking, reads } from './browser.mjs';

const markup = '<img src=x onerror=alert(1)>';
const panels = [
  { id: 'lobby', name: 'Lobby', profile: 'benq-rp', set: { operating_hours: 1234 } },
  { id: 'markup', name: markup, profile: 'iiyama-classic' },
  { id: 'formula', name: '=1+1', profile: 'iiyama-classic' },
];

test('a panel and its reports', async (t) => {
  // A busy machine must not put an outage on the timeline.
  const config = { timeouts: { reply: '10s' } };
  const { simulator, site, web } = await startAll(t, panels, { config });
  // The charts are drawn with the readings of that moment, and then only each minute.
  await site.state('lobby', (state) => state.operating_hours && state.temperatures_c);
  const page = await openPage(t, web);
  const controls = card(page, 'Controls');
  const events = card(page, 'Events').getByRole('listitem');
  const holds = (name, value) => simulator.sees('lobby', ({ values }) => values[name] === value);
  const goTo = (name) => page.getByRole('navigation').getByRole('link', { name }).click();

  await t.test('shows the identity, the timeline and the charts', async () => {
    await page.getByRole('link', { name: 'Lobby' }).click();
    const { serial_number } = (await simulator.inspect('lobby')).values;
    await reads(card(page, 'Identity'), new RegExp(`Serial number ${serial_number} .*benq-rp`));
    // The agent has watched for only seconds of this day.
    await reads(
      page.getByLabel('Totals'),
      /^On \d+ (s|min) Off 0 s Unreachable 0 s Unknown 2[34] h/,
    );
    await page.getByRole('img', { name: /^Operating hours: 1,234 to/ }).waitFor();
    await page.getByRole('img', { name: /^Temperature: \d+ to/ }).waitFor();
  });

  await t.test('has working controls from the profile', async () => {
    await controls.getByLabel('Source', { exact: true }).selectOption('hdmi2');
    await holds('source', 'hdmi2');
    await controls.getByRole('radio', { name: 'Sound' }).check();
    const volume = controls.getByLabel('Volume', { exact: true });
    await until('the volume to be read', () => volume.inputValue());
    await volume.fill('37');
    await volume.press('Enter');
    await holds('volume', 37);
    await button(controls.getByLabel('Mute', { exact: true }), 'On').click();
    await holds('mute', true);
    await reads(events, /Set Volume: 37 OK by console/);
  });

  await t.test('goes back to the true value when the panel does not obey', async () => {
    await simulator.fault('lobby', { ignore_sets: true });
    const volume = controls.getByLabel('Volume', { exact: true });
    await volume.fill('80');
    await volume.press('Enter');
    await page.getByText('Volume: mismatch.').waitFor();
    assert.equal(await volume.inputValue(), '37');
    await simulator.fault('lobby', { ignore_sets: false });
  });

  await t.test('asks before a reset', async () => {
    await controls.getByRole('radio', { name: 'System' }).check();
    await button(controls, 'Factory reset').click();
    await page.keyboard.press('Enter');
    await closed(page.getByRole('dialog'));
    await button(controls, 'Sound reset').click();
    await button(page.getByRole('dialog'), 'Sound reset').click();
    await simulator.sees('lobby', ({ sets }) => sets.at(-1).name === 'sound_reset');
    assert.deepEqual(await simulator.sets('lobby', 'factory_reset'), []);
  });

  await t.test('reads on demand, and writes a record', async () => {
    await controls.getByRole('radio', { name: 'Clock' }).check();
    await button(controls.getByLabel('Clock year setting'), 'Read').click();
    await until('the year', () => controls.getByLabel('Clock year', { exact: true }).inputValue());
    const timer = controls.getByLabel('Timer 1 setting');
    await timer.getByLabel('Enabled').fill('true');
    await timer.getByLabel('Days').fill('mon, tue');
    await timer.getByLabel('On at').fill('07:30');
    await page.keyboard.press('Enter');
    const { values } = await simulator.sees('lobby', ({ values }) => values.timer_1.enabled);
    assert.deepEqual([values.timer_1.days, values.timer_1.on_at], [['mon', 'tue'], '07:30']);
  });

  await t.test('presses the keys of the remote control in order', async () => {
    const keys = ['Menu', 'Down', 'Down', 'OK'];
    for (const key of keys) await button(card(page, 'Remote control'), key).click();
    await simulator.sees('lobby', ({ sets }) => sets.at(-1).value === 'ok');
    assert.deepEqual(await simulator.sets('lobby', 'key'), ['menu', 'down', 'down', 'ok']);
  });

  await t.test('is stale without its agent, and that time stays unknown', async () => {
    // A request that is on its way when the agent goes has nobody to answer it.
    await provoking(page, /status of 502 .*api\/(query|timeline)\?/, async () => {
      await site.agent.stop();
      await page.getByText('This panel is stale.').waitFor();
      await reads(page.getByRole('main'), /Source – Temperature – Operating hours –/);
      assert.ok(await button(page, 'Switch on').isDisabled());
      // By now the page has given up those requests.
      await reads(card(page, 'Events'), /Not available\. The events are kept by/);
      await reads(card(page, 'History'), /Not available\. The history is kept by/);
    });
    site.startAgent();
    await reads(events, /Set Key: OK OK by console/);
    const parts = card(page, 'History').getByRole('img', { name: 'Power timeline' }).locator('*');
    const phases = () => parts.evaluateAll((all) => all.map(({ title }) => title.split(':')[0]));
    let shown;
    await until(
      () => `a gap in ${shown}`,
      async () => (shown = (await phases()).join()) === 'Unknown,On,Unknown,On',
    );
  });

  await t.test('marks where one panel ended and the next began', async () => {
    await simulator.change('lobby', { serial_number: 'NEW00000000001' });
    await site.get('lobby', 'serial_number');
    await reads(events, /Panel replaced: older events/);
    await card(page, 'History').getByTitle('Replaced on').waitFor();
    await reads(page.getByRole('navigation'), /Alerts 1/);
  });

  await t.test('gives the remedy when a command is refused', async () => {
    await site.set('lobby', { wake_on_lan: false });
    await button(page, 'Standby').click();
    await reads(page.getByRole('dialog'), /^Lobby may not wake again .*wake_on_lan/);
    await button(page.getByRole('dialog'), 'Cancel').click();
    assert.deepEqual(await simulator.sets('lobby', 'power'), []);
  });

  await t.test('switches off, and the timeline follows', async () => {
    await button(page, 'Switch off').click();
    await reads(events, /Power: On → Off/);
    await card(page, 'History')
      .getByTitle(/^Off: /)
      .waitFor();
  });

  await t.test('keeps a name that looks like markup as text, everywhere', async () => {
    const shown = async (scope) => {
      await scope.getByText(markup, { exact: true }).first().waitFor();
      assert.equal(await page.locator('img[src=x]').count(), 0);
    };
    await goTo('Fleet');
    await shown(page.getByRole('grid'));
    await page.getByLabel(`Select ${markup}`).check();
    await button(page, 'Switch on').click();
    await reads(page.getByRole('dialog').getByRole('status'), /^1 done$/);
    await shown(page.getByRole('dialog'));
    await button(page, 'Close').click();
    await page.getByRole('link', { name: markup }).click();
    await shown(page.getByRole('heading'));
    // The one alert is that of the replaced panel.
    await until('the title', async () => (await page.title()) === `(1) ${markup} · Panelfleet`);
    await goTo('Reports');
    await shown(page.getByRole('table'));
  });

  await t.test('downloads assets, usage and history', async () => {
    const download = async (report, format) => {
      await page.getByRole('radio', { name: report }).check();
      const [file] = await Promise.all([
        page.waitForEvent('download'),
        button(page, `Download ${format}`).click(),
      ]);
      assert.match(
        file.suggestedFilename(),
        new RegExp(`^panelfleet-${report}[-\\dto]*\\.${format}`, 'i'),
      );
      return readFileSync(await file.path(), 'utf8');
    };
    const assets = await download('Assets', 'CSV');
    assert.match(assets, /^\uFEFFsite,panel,name,profile,model,serial_number/);
    assert.match(assets, /^hq,formula,"?'=1\+1"?,/m);

    await page.getByLabel('Panel id').fill('lobby');
    const usage = JSON.parse(await download('Usage', 'JSON'));
    assert.ok(usage.hours_on < 1 && usage.hours_unknown > 29 * 24 - 1, JSON.stringify(usage));
    assert.match(await download('History', 'CSV'), /,hq,lobby,\d+,COMMAND,set,.*,console,/);
  });

  await t.test("shows an agent's faults", async () => {
    writeFileSync(site.inventoryFile, 'id,profile,address\nlobby,no-such-profile,127.0.0.1\n');
    await goTo('Sites');
    await reads(card(page, 'hq'), /Online .*The inventory file was not loaded: .*no-such-profile/);
    await goTo('Fleet');
    await page.getByText('The inventory file was not loaded').waitFor();
  });
});

test('a panel that did not wake is switched off only after a warning', async (t) => {
  const sleeper = { id: 'sleeper', profile: 'iiyama-classic', faults: { when_off: 'NEVER_WAKES' } };
  const config = { timeouts: { boot: '2s' } };
  const { simulator, site, web } = await startAll(t, [sleeper], { config });
  await site.set('sleeper', { power: 'off' });
  await site.state('sleeper', (state) => state.link === 'ASLEEP');
  await site.set('sleeper', { power: 'on' });
  await simulator.change('sleeper', { power: 'on' });
  await site.state('sleeper', (state) => state.power === 'ON');

  const page = await openPage(t, web, { hash: '#/panel?site=hq&id=sleeper' });
  const banner = page.locator('.banner', { hasText: 'Cannot wake.' });
  await reads(helpLinks(banner), /^Help: It did not come on$/);
  await button(page, 'Switch off').click();
  await reads(page.getByRole('dialog'), /^sleeper may not wake again/);
  await reads(helpLinks(page.getByRole('dialog')), /^Help: It will not go off$/);
  assert.equal((await simulator.sets('sleeper', 'power')).length, 1);
  await button(page, 'Switch off anyway').click();
  await site.state('sleeper', (state) => state.link === 'ASLEEP');
});
