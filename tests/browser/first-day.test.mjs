// After the first command, an operator needs no terminal.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { password } from '../support/console.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { anyPorts, machine } from '../support/up.mjs';
import { workbook } from '../support/workbook.mjs';
import {
  agree,
  button,
  card,
  closed,
  link,
  listedNames,
  openPage,
  reads,
  row,
  signIn,
  submit,
  upload,
} from './browser.mjs';

const hoursFromNow = (hours) => new Date(Date.now() + hours * 3600e3).toISOString().slice(11, 16);

test('from an empty site to an imported, renamed, scheduled fleet and a colleague', async (t) => {
  const simulator = await startSimulator(t, [
    { id: 'a', profile: 'iiyama-modern', set: { power: 'off' } },
    { id: 'b', profile: 'benq-st' },
    { id: 'c', profile: 'iiyama-classic', set: { power: 'off' } },
  ]);
  const sheet = workbook({
    Hinweise: [['Bitte nicht löschen']],
    Bildschirme: [
      ['Bildschirme Rheinland'],
      ['Name', 'Standort', 'Modell', 'IP'],
      ['Fenster 1', 'Köln Süd', 'iiyama ProLite LH4360UHS-B1AG', simulator.address('a')],
      ['Kasse', 'Köln Süd', 'BenQ ST5502S', simulator.address('b')],
      ['Lager', 'Bonn', 'Hausmarke 55', simulator.address('c')],
    ],
  });

  // The config only keeps Wake-on-LAN on loopback, and the schedule from waiting for NTP.
  const owner = machine(t);
  const config = join(owner.home, 'test.yaml');
  writeFileSync(config, JSON.stringify({ ...simulator.config, schedules: { clock_wait: '0s' } }));
  const { web } = await owner.up(['--real', '--config', config, ...anyPorts]);
  const page = await openPage(t, web, { expectedErrors: /status of 401/ });
  const dialog = page.getByRole('dialog');
  const guide = card(page, 'First steps');
  const go = (name) => link(page.getByRole('navigation'), name).click();

  await t.test('the first page leads to an import', async () => {
    await reads(guide, /No panels yet/);
    await button(guide, 'Import').click();
    await upload(dialog, 'Bildschirme.xlsx', sheet);
    await dialog.getByLabel('Column Modell').selectOption('profile');
    await dialog.getByLabel('Column Standort').selectOption('tags');
    await dialog.getByLabel('Profile for Hausmarke 55').selectOption('iiyama-classic');
    await reads(dialog, /3 to add, 0 to change, 0 to remove/);
    await agree(page, 'Import');
    await reads(page.getByRole('group', { name: 'Counts', exact: true }), /On 1 Off 2/);
  });

  await t.test('a rename keeps the id', async () => {
    await link(page, 'Fenster 1').click();
    await button(page, 'Edit').click();
    await submit(dialog, { Name: 'Schaufenster' }, 'Save');
    await closed(dialog);
    await go('Fleet');
    await reads(row(page, 'Schaufenster'), /fenster-1/);
  });

  await t.test('and on to a first schedule, which switches the panels', async () => {
    await link(guide, 'Make a first schedule').click();
    await page.getByLabel('Name', { exact: true }).fill('Öffnungszeiten');
    await page.getByLabel('Switch it back').check();
    await card(page, 'Panels').getByRole('checkbox', { name: 'koln-sud' }).first().check();
    for (const day of ['Sat', 'Sun']) await card(page, 'Windows').getByLabel(day).check();
    await page.getByLabel('On at').fill(hoursFromNow(-1));
    await page.getByLabel('Off at').fill(hoursFromNow(2));
    await button(page, 'Save').click();
    await agree(page, 'Save');
    await page.getByText('Schedule Öffnungszeiten saved').waitFor();
    await simulator.sees('a', ({ values }) => values.power === 'ON');
    await go('Fleet');
    await reads(row(page, 'Schaufenster'), / On .* Off \w+ \d\d:\d\d$/);
    await reads(row(page, 'Lager'), / Off .*–$/);
    await closed(guide);
  });

  await t.test('a colleague sees it all, and can change nothing', async () => {
    await go('Users');
    await submit(
      page,
      { Name: 'ada', Password: password, 'Once more': password },
      'Turn logins on',
    );
    await button(page, 'Add user').click();
    await submit(dialog, { Name: 'vic', Password: password }, 'Add');
    await page.getByLabel('Role of vic').waitFor();

    const theirs = await openPage(t, web, { expectedErrors: /status of 40[13]/ });
    await signIn(theirs, 'vic');
    await reads(listedNames(theirs), /^Kasse Lager Schaufenster$/);
    const controls = /^(Import|Export|Find panels|Add panel|Edit|Remove|Switch o(n|ff))$/;
    assert.equal(await theirs.getByRole('button', { name: controls }).count(), 0);
    assert.equal(await theirs.getByRole('checkbox').count(), 0);
    await link(theirs, 'Schaufenster').click();
    await card(theirs, 'Identity').waitFor();
    assert.equal(await theirs.getByRole('button', { name: controls }).count(), 0);

    const headers = await web.signIn('vic');
    for (const [path, json] of [
      ['/api/commands', { commands: { local: { delete_panels: ['kasse'] } } }],
      ['/api/inventory/import?site=local', {}],
      ['/api/inventory/search?range=127.0.0.1'],
    ]) {
      assert.equal((await web.request(path, { json, headers })).status, 403, path);
    }
  });
});
