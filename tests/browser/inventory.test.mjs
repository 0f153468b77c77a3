// Adding, editing and removing panels.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { listen, startBroker } from '../support/broker.mjs';
import { workbook } from '../support/workbook.mjs';
import {
  agree,
  button,
  card,
  closed,
  helpLinks,
  link,
  listedNames,
  reads,
  type,
  upload,
} from './browser.mjs';
import { openConsole, serve, startEditable } from './editable-site.mjs';

test('editing panels', async (t) => {
  const { at, site, page, dialog, file } = await startEditable(
    t,
    [
      { id: 'a', profile: 'iiyama-classic' },
      { id: 'b', profile: 'iiyama-classic' },
      { id: 'c', profile: 'neovo-qx' },
    ],
    (at) =>
      `Our screens\nName;Profile;Address;Tags;Floor\n` +
      `Atrium;iiyama-classic;${at('a')};lobby;1\nBar;iiyama-classic;${at('b')};lobby;2\n`,
  );
  const toFleet = () => link(page.getByRole('navigation'), 'Fleet').click();

  await t.test('a new panel is tested, and tells its model', async () => {
    await button(page, 'Add panel').click();
    await type(dialog, 'Name', 'Atrium');
    await type(dialog, 'Address', at('a'));
    await agree(page, 'Save');
    await reads(dialog.getByRole('alert'), /already in the list, as Atrium/);
    await type(dialog, 'Address', at('c'));
    await type(dialog, 'Tags', 'Köln Süd, Window');
    await agree(page, 'Test');
    await reads(dialog.getByRole('alert'), /It answers\..*neovo-qx/);
    await agree(page, 'Save');
    await closed(dialog);
    await reads(listedNames(page), /^Atrium Atrium Bar$/);
    const info = await site.listener.sees(site.topic('panel/koln-sud-atrium/info'));
    assert.deepEqual([info.profile, info.tags], ['neovo-qx', ['koln-sud', 'window']]);
  });

  await t.test('one that does not answer can be saved anyway', async () => {
    const port = await serve(t, '127.0.0.1', 0, (socket) => socket.destroy());
    await button(page, 'Add panel').click();
    await type(dialog, 'Name', '=Cellar');
    await type(dialog, 'Address', `127.0.0.1:${port}`);
    await agree(page, 'Save');
    await reads(dialog.getByRole('alert'), /No panel answers at 127/);
    await reads(helpLinks(dialog), /^Help: It does not answer$/);
    assert.doesNotMatch(file(), /Cellar/);
    await agree(page, 'Save anyway');
    await reads(dialog.getByRole('alert'), /Choose its model/);
    await dialog.getByLabel(/^Model/).selectOption('benq-st');
    await type(dialog, 'Address', '/dev/null');
    await agree(page, 'Save anyway');
    await reads(dialog.getByRole('alert'), /Not saved.*serial port/);
    await type(dialog, 'Address', `127.0.0.1:${port}`);
    await agree(page, 'Save anyway');
    await closed(dialog);
    await link(page, '=Cellar').waitFor();
  });

  await t.test("a rename keeps the id, and the file's title and columns", async () => {
    await link(page, 'Bar').click();
    await button(page, 'Edit').click();
    await type(dialog, 'Name', 'Café');
    await dialog.getByText('More').click();
    await type(dialog, 'Floor', '3');
    await agree(page, 'Save');
    await closed(dialog);
    await reads(page.getByRole('heading', { level: 1 }), /^Café$/);
    assert.match(page.url(), /id=bar$/);
    assert.match(file(), /^Our screens.*\n.*Floor.*\n.*\n.*Café;.*;3\b/);
  });

  await t.test("nobody overwrites another's change", async () => {
    await button(page, 'Edit').click();
    await type(dialog, 'Name', 'Mine');
    writeFileSync(site.inventoryFile, file().replace('Café', 'Theirs'));
    await reads(page.locator('h1'), /^Theirs$/);
    await agree(page, 'Save');
    await reads(dialog.getByRole('alert'), /Someone has changed this panel meanwhile/);
    assert.match(file(), /Theirs/);
    await agree(page, 'Cancel');
    await toFleet();
  });

  await t.test('retags and removes several at once', async () => {
    await page.getByLabel('Select all listed panels').check();
    await button(card(page, 'Selected panels'), 'Tags').click();
    await type(dialog, 'Add tags', 'Ground floor');
    await dialog.getByLabel('lobby (2)').check();
    await agree(page, 'Save');
    await closed(dialog);
    assert.equal(file().match(/ground-floor/g).length, 4);
    assert.doesNotMatch(file(), /lobby/);

    await page.getByLabel('Select Theirs').uncheck();
    await page.getByLabel('Select =Cellar').uncheck();
    await button(card(page, 'Selected panels'), 'Remove').click();
    await reads(dialog, /^Remove 2 panels\? Atrium and Atrium/);
    await agree(page, 'Remove');
    await reads(listedNames(page), /^=Cellar Theirs$/);
    assert.doesNotMatch(file(), /Atrium/);
  });

  await t.test('an export is imported again without a change', async () => {
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      button(page, 'Export').click(),
    ]);
    assert.equal(download.suggestedFilename(), 'panels-hq.csv');
    const exported = readFileSync(await download.path(), 'utf8');
    assert.doesNotMatch(exported, /(^|[,;]"?)=Cellar/m);
    await button(page, 'Import').click();
    await upload(dialog, 'panels-hq.csv', exported);
    await reads(dialog, /0 to add, 0 to change, 0 to remove, 2 unchanged/);
    assert.ok(await button(dialog, 'Import').isDisabled());
    await agree(page, 'Cancel');
  });

  await t.test('offers the old id back after an edit of the file, or keeps the new', async () => {
    const notice = card(page, 'Changed ids');
    const changeId = () => {
      writeFileSync(site.inventoryFile, file().replace(/\bbar\b/, 'pub'));
      return reads(notice, /Theirs was bar, and is now pub/);
    };
    await changeId();
    await button(notice, 'Take the old id back').click();
    await closed(notice);
    assert.match(file(), /\bbar\b/);

    await changeId();
    await button(notice, 'Keep the new id').click();
    await closed(notice);
    assert.match(await link(page, 'Theirs').getAttribute('href'), /id=pub$/);
  });

  await t.test('a panel is removed from its own page', async () => {
    await link(page, '=Cellar').click();
    await button(page, 'Remove').click();
    await agree(page, 'Remove');
    await reads(listedNames(page), /^Theirs$/);
  });
});

test("the forms offer the serial ports of the agent's machine", async (t) => {
  // The test's machine need not have a port, so this is what an agent with two retains.
  const broker = await startBroker(t);
  const agent = await listen(t, broker.url);
  const serial_ports = ['/dev/serial/by-id/usb-FTDI_<b>A1-if00-port0', '/dev/ttyS0'];
  const health = { site: 'hq', version: '0.2.0', inventory_editable: true, serial_ports };
  const retain = (topic, message) =>
    agent.publish(`panelfleet/hq/${topic}`, message, { retain: true });
  await retain('status', 'online');
  await retain('health', { ...health, published_at: new Date() });
  const page = await openConsole(t, broker.url);
  const dialog = page.getByRole('dialog');

  for (const form of ['Add panel', 'Find panels']) {
    await button(page, form).click();
    const offered = await dialog
      .getByLabel(/^Address/)
      .evaluate(({ list }) => [...list.options].map(({ value }) => value));
    assert.deepEqual(offered, serial_ports);
    await reads(dialog, /Or a serial port, such as \/dev\/serial\/by-id\/usb-FTDI_<b>A1/);
    await page.keyboard.press('Escape');
    await closed(dialog);
  }
});

test('a site that is kept in a workbook can go on from a CSV', async (t) => {
  const rows = (at) => [
    ['Name', 'Profile', 'Address'],
    ['Atrium', 'iiyama-classic', at('a')],
  ];
  const { site, page, dialog } = await startEditable(
    t,
    [{ id: 'a', profile: 'iiyama-classic' }],
    (at) => workbook({ Screens: rows(at) }),
    { fileName: 'panels.xlsx' },
  );
  const before = readFileSync(site.inventoryFile);
  const csv = `${site.inventoryFile}.csv`;
  await link(page, 'Atrium').click();
  await button(page, 'Edit').click();
  await type(dialog, 'Name', 'Foyer');
  await agree(page, 'Save');
  await reads(dialog.nth(1), /kept in a workbook/);
  await agree(page, 'Cancel');
  await reads(dialog.getByRole('alert'), /Not saved\. The workbook stays as it is/);
  assert.ok(!existsSync(csv));

  await agree(page, 'Save');
  await agree(page, 'Go on from a CSV');
  await reads(page.locator('h1'), /^Foyer$/);
  assert.match(readFileSync(csv, 'utf8'), /^Foyer,iiyama-classic,[^,]+,atrium\r$/m);
  assert.deepEqual(readFileSync(site.inventoryFile), before);
});

test('sites that take no edits say what to do', async (t) => {
  const { broker, page, dialog } = await startEditable(
    t,
    [{ id: 'a', profile: 'iiyama-classic' }],
    (at) => `name,profile,address\nAtrium,iiyama-classic,${at('a')}\n`,
    { config: { inventory_editable: false } },
  );
  await button(page, 'Add panel').click();
  await reads(dialog, /put “inventory_editable: true” into the config/);
  await agree(page, 'Close');

  // What an agent of the first release retains.
  const old = await listen(t, broker.url);
  const retain = (topic, message) =>
    old.publish(`panelfleet/old/${topic}`, message, { retain: true });
  const source = { name: 'source', type: 'CHOICE', writable: true, options: ['usb_c', 'cms'] };
  const aspect = { name: 'aspect', type: 'CHOICE', writable: true, options: ['16_9'] };
  await retain('status', 'online');
  await retain('health', { site: 'old', version: '0.1.0', published_at: new Date() });
  await retain('profile/benq-rp', { site: 'old', name: 'benq-rp', settings: [source, aspect] });
  await retain('panel/board/info', { site: 'old', id: 'board', profile: 'benq-rp' });
  await retain('panel/board/state', { site: 'old', panel: 'board', link: 'ONLINE', source: 'cms' });

  await link(page, 'board').waitFor();
  await button(page, 'Import').click();
  await dialog.getByLabel('Site').selectOption('old');
  await agree(page, 'Continue');
  await reads(dialog, /too old for this: it runs 0\.1\.0\. Upgrade it/);
  await agree(page, 'Close');

  await t.test("and their choices get the console's own labels", async () => {
    await reads(page.getByRole('row').filter({ hasText: 'board' }), / CMS /);
    await page.getByLabel('Select board').check();
    await button(page, 'Settings').click();
    await reads(dialog, /USB-C/);
    await dialog.getByLabel('Setting').selectOption('aspect');
    await reads(dialog, /16:9/);
  });
});
