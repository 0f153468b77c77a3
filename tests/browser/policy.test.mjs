import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startAll } from '../support/console.mjs';
import {
  agree,
  button,
  card,
  link,
  listedNames,
  openPage,
  provoking,
  reads,
  signIn,
} from './browser.mjs';

const loose = { source: 'vga', remote_lock: 'unlocked' };
const panels = [
  { id: 'till', name: 'Till', profile: 'iiyama-classic', tags: ['floor'], set: loose },
  { id: 'left', name: 'Left', profile: 'benq-st', tags: ['floor', 'window'], set: loose },
  { id: 'right', name: 'Right', profile: 'iiyama-modern', tags: ['floor', 'window'], set: loose },
  { id: 'spare', name: 'Spare', profile: 'benq-st', tags: ['floor', 'spare'], set: loose },
];

/** A zone in which it is now between 19:00 and 20:00. The sign of an `Etc` zone is reversed. */
function eveningZone() {
  const ahead = ((19 - new Date().getUTCHours() + 35) % 24) - 11;
  return `Etc/GMT${ahead > 0 ? '-' : '+'}${Math.abs(ahead)}`;
}

test('policies', async (t) => {
  const users = { ada: 'operator', vic: 'viewer' };
  const { site, simulator, web } = await startAll(t, panels, { users });
  const page = await openPage(t, web);
  const dialog = page.getByRole('dialog');
  const stored = (name, check) => site.listener.sees(site.topic(`policy/${name}`), check);
  const listed = (name) => page.getByRole('article', { name });
  const tag = (group, name) =>
    page.getByRole('group', { name: group, exact: true }).getByLabel(name);
  const addSetting = (name) => page.getByLabel('Setting to add').selectOption(name);
  await signIn(page, 'ada');
  // An editor offers the tags that the page has when it opens, and a forecast goes by what is read.
  await reads(page.getByRole('group', { name: 'Counts', exact: true }), /On 4/);
  for (const { id } of panels) await site.state(id, ({ settings }) => settings?.remote_lock);
  await link(page, 'Policies').click();

  await t.test('pins the input and locks the remotes of a mixed group', async () => {
    await link(page, 'New policy').click();
    await page.getByLabel('Name', { exact: true }).fill('Shop floor');
    await tag('Tags', 'floor').check();
    await page.getByText('Narrow it down').click();
    await tag('Except those that have', 'spare').check();
    await reads(card(page, 'Panels'), /Aims at 3 panels\. Left, Right and Till/);
    await button(page, 'Save').click();
    await reads(page.getByRole('alert'), /Add at least one setting/);

    await addSetting('source');
    await page.getByRole('combobox', { name: /^Source/ }).selectOption('hdmi1');
    await addSetting('remote_lock');
    await button(page, 'Save').click();
    await reads(dialog, /3 get Remote lock: Locked now; 3 get Source: HDMI 1 now/);
    assert.deepEqual(await simulator.sets('left', 'source'), []);
    await agree(page, 'Save');

    for (const id of ['till', 'left', 'right']) {
      await simulator.sees(
        id,
        ({ values: v }) => v.source === 'hdmi1' && v.remote_lock === 'locked',
      );
    }
    assert.deepEqual((await simulator.inspect('spare')).sets, []);
    assert.deepEqual((await stored('shop-floor')).target, {
      tags: ['floor'],
      except_tags: ['spare'],
    });
    await reads(listed('Shop floor'), /floor, except spare .* Comply 3 Left, Right, Till/);

    await link(listed('Shop floor'), 'Left').click();
    await simulator.change('left', { source: 'vga' });
    await simulator.sees('left', ({ values }) => values.source === 'hdmi1');
    await reads(card(page, 'Events'), /by policy shop-floor/);
    await reads(card(page, 'Identity'), /Policies Shop floor/);
  });

  await t.test('dims the windows from 18:00', async () => {
    await link(page, 'Policies').click();
    await link(page, 'New policy').click();
    await page.getByLabel('Name', { exact: true }).fill('Evening');
    await tag('Tags', 'window').check();
    await reads(card(page, 'Panels'), /Aims at 2 panels/);
    await addSetting('light_level');
    const level = page.getByRole('spinbutton', { name: 'Light level' });
    assert.equal(await level.inputValue(), '70');
    await level.fill('40');
    await page.getByLabel('At certain hours').check();
    await page.getByLabel('Time zone').fill(eveningZone());
    await page.getByRole('img', { name: 'Sun: 18:00–24:00' }).waitFor();
    await button(page, 'Save').click();
    await reads(dialog, /^Save Evening\? (?!.*off now).*: 40% now/);
    await agree(page, 'Save');

    await simulator.sees('left', ({ values }) => values.backlight === 40);
    await simulator.sees('right', ({ values }) => values.brightness === 40);
    assert.deepEqual(await simulator.sets('till', 'brightness'), []);
    assert.deepEqual((await stored('evening')).during, [{ from: '18:00', to: '24:00' }]);
    await reads(listed('Evening'), /Light level: 40% Every day 18:00–24:00 Comply 2/);
  });

  await t.test('lists the panels that comply, differ or lack the setting', async () => {
    await simulator.change('left', { mute: true });
    await simulator.change('spare', { mute: false });
    const quiet = { name: 'quiet', target: { all: true }, set: { mute: true }, report_only: true };
    await site.command({ put_policy: quiet });
    await reads(listed('quiet'), /Comply 1 Left Differ 1 Spare Lack a setting 2 Right, Till/);
    await reads(page.getByRole('navigation'), /Alerts 1/);
    await link(listed('quiet'), 'Differ 1').click();
    await reads(listedNames(page), /^Spare$/);
    await button(page, 'Show all').click();
    await reads(listedNames(page), /Left Right Till/);
  });

  await t.test('deletes after saying what changes', async () => {
    await link(page, 'Policies').click();
    await link(page, 'quiet').click();
    await button(page, 'Delete').click();
    await reads(dialog, /No panel changes now/);
    await agree(page, 'Delete');
    await stored('quiet', (payload) => payload === '');
    await reads(page.getByRole('article').getByRole('heading'), /^Evening Shop floor$/);
  });

  await t.test('shows a viewer the effect of a change, and does not make it', async () => {
    // A request for the alerts may be on its way when the session ends.
    await provoking(page, /status of 401/, async () => {
      await button(page, 'Sign out').click();
      await signIn(page, 'vic');
    });
    await link(page, 'Evening').click();
    await page.getByRole('spinbutton', { name: 'Light level' }).fill('10');
    assert.equal(await button(page, 'Delete').count(), 0);
    await button(page, 'Show effect').click();
    await reads(dialog, /: 10% now.* Close$/);
    assert.equal(await dialog.getByRole('button').count(), 1);
    assert.equal((await stored('evening')).set.light_level, 40);
  });
});
