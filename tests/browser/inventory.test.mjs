import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { listen, startBroker } from '../support/broker.mjs';
import { startConsole } from '../support/console.mjs';
import { atEnd, until } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';
import { workbook } from '../support/workbook.mjs';
import { agree, button, card, link, listedNames, openPage, reads } from './browser.mjs';

/** `sheet` makes the inventory's text from a function that gives a simulated panel's address. */
async function startEditable(t, panels, sheet, { config, fileName, ...options } = {}) {
  const broker = await startBroker(t);
  const simulator = await startSimulator(t, panels);
  const at = (id) => simulator.address(id);
  const site = await startSite(t, {
    url: broker.url,
    inventory: sheet(at),
    fileName,
    config: { ...simulator.config, inventory_editable: true, ...config },
  });
  const web = await startConsole(t, broker.url);
  const page = await openPage(t, web, options);
  const file = () => readFileSync(site.inventoryFile, 'utf8');
  return { broker, simulator, at, site, web, page, file, dialog: page.getByRole('dialog') };
}

/** Something that is no panel. Returns its port. */
async function serve(t, host, port, onConnection) {
  const server = createServer((socket) => onConnection(socket.on('error', () => {}).resume()));
  atEnd(t, () => server.close());
  await once(server.listen(port, host), 'listening');
  return server.address().port;
}

const type = (scope, name, text) => scope.getByLabel(new RegExp(`^${name}`)).fill(text);
const closed = (dialog) => dialog.waitFor({ state: 'detached' });

function upload(dialog, name, content) {
  const file = { name, mimeType: 'application/octet-stream', buffer: Buffer.from(content) };
  return dialog.locator('[type=file]').setInputFiles(file);
}

/** Drags a file onto `target`. Unless the page cancels both events, a browser opens the file. */
async function drop(target, name, content) {
  const cancelled = await target.evaluate(
    (element, [name, bytes]) => {
      const { DataTransfer, DragEvent, File } = element.ownerDocument.defaultView;
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
      const options = { dataTransfer, bubbles: true, cancelable: true };
      return ['dragover', 'drop'].map(
        (type) => !element.dispatchEvent(new DragEvent(type, options)),
      );
    },
    [name, [...content]],
  );
  assert.deepEqual(cancelled, [true, true]);
}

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
    const changeId = () => writeFileSync(site.inventoryFile, file().replace(/\bbar\b/, 'pub'));
    changeId();
    await reads(notice, /Theirs was bar, and is now pub/);
    await button(notice, 'Take the old id back').click();
    await closed(notice);
    assert.match(file(), /\bbar\b/);

    changeId();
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

test('importing', async (t) => {
  const { at, site, page, dialog, file } = await startEditable(
    t,
    ['a', 'b', 'c', 'd'].map((id) => ({ id, profile: 'iiyama-classic' })),
    (at) =>
      `id,name,profile,address\na,Atrium,iiyama-classic,${at('a')}\nb,Bar,iiyama-classic,${at('b')}\n`,
  );
  const mac = '02:00:5e:10:00:01';
  const sheet = [
    'Wie;Was;IP;Wo;MAC',
    `Foyer;iiyama-classic;${at('a')};Köln Süd;`,
    `Kasse;Acme 9000;${at('c')};Bonn;${mac}`,
    `Lager;Acme 9000;${at('d')};Bonn;${mac}`,
    // It takes the file past the limit of other requests.
    ...Array(4000).fill(`# ${'note '.repeat(20)}`),
    '',
  ].join('\n');
  const choose = (name, value) => dialog.getByLabel(name, { exact: true }).selectOption(value);

  await t.test('says what is wrong with a file that is no list', async () => {
    await button(page, 'Import').click();
    await upload(dialog, 'photo.xlsx', 'PK\x03\x04 and then nothing');
    await reads(dialog.locator('.banner.bad'), /workbook/i);
    assert.ok(await button(dialog, 'Import').isDisabled());
  });

  await t.test('asks about columns and models, and shows what it will do', async () => {
    await upload(dialog, 'liste.csv', sheet);
    await reads(dialog, /Say which column holds/);
    await choose('Column Wie', 'name');
    await choose('Column Was', 'profile');
    await choose('Column Wo', 'tags');
    await choose('Profile for Acme 9000', 'iiyama-classic');
    await reads(dialog, /2 to add, 1 to change, 0 to remove/);
    await reads(dialog.locator('.banner.warn'), new RegExp(mac));
    await dialog.getByLabel('Remove panels that are not in this file').check();
    await reads(
      dialog.getByRole('list', { name: 'Changes' }),
      /^Remove Bar .* Change Foyer Name: Atrium → Foyer .*none → koln-sud Add Kasse .* Add Lager/,
    );
    assert.doesNotMatch(file(), /Foyer/);
  });

  await t.test('shows its effect anew if the panels have changed meanwhile', async () => {
    writeFileSync(site.inventoryFile, file().replace('Bar', 'Pub'));
    await reads(page.locator('[role=grid] a'), /Pub/);
    await agree(page, 'Import');
    await agree(page, 'Import and remove');
    await reads(dialog, /Remove Pub .*Someone has changed the panels meanwhile/);
    assert.doesNotMatch(file(), /Foyer/);
  });

  await t.test('keeps the id of a renamed panel, and the warnings stay in sight', async () => {
    await agree(page, 'Import');
    await agree(page, 'Import and remove');
    await closed(dialog);
    await reads(listedNames(page), /^Foyer Kasse Lager$/);
    assert.match(await link(page, 'Foyer').getAttribute('href'), /id=a$/);
    await page.getByText('1 warning about the list of panels').click();
    await reads(page.locator('details[open]'), new RegExp(mac));
  });
});

test('a dropped workbook, with a choice of its sheet and of a guessed profile', async (t) => {
  const { at, page, dialog, file } = await startEditable(
    t,
    ['a', 'b'].map((id) => ({ id, profile: 'iiyama-classic' })),
    () => 'name,profile,address\n',
  );
  const header = ['Name', 'Model', 'Address'];
  const book = workbook({
    Bonn: [header, ['Till', 'iiyama-classic', at('a')]],
    Ulm: [header, ['Window', 'AG Neovo QX-55', at('b')]],
  });
  const changes = dialog.getByRole('list', { name: 'Changes' });

  await button(page, 'Import').click();
  await drop(dialog, 'shops.xlsx', book);
  await reads(dialog, /shops\.xlsx/);
  await reads(changes, /^Add Till /);
  await reads(dialog.getByLabel('Sheet').locator('option'), /^Bonn Ulm$/);

  await dialog.getByLabel('Sheet').selectOption('Ulm');
  await reads(changes, /^Add Window .*neovo-qx/);
  await reads(dialog.locator('.banner.warn'), /neovo-qx is a guess/i);
  const profile = dialog.getByLabel('Profile for AG Neovo QX-55');
  await reads(profile.locator('option:checked'), /^A guess: neovo-qx$/);

  await profile.selectOption('iiyama-classic');
  await reads(changes, /^Add Window .*iiyama-classic/);
  assert.equal(await dialog.locator('.banner.warn').count(), 0);
  await agree(page, 'Import');
  await reads(listedNames(page), /^Window$/);
  assert.equal(file(), `name,profile,address\nWindow,iiyama-classic,${at('b')}\n`);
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
  const page = await openPage(t, await startConsole(t, broker.url));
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

test('finding panels', async (t) => {
  const { at, page, dialog, simulator } = await startEditable(
    t,
    [
      { id: 'a', profile: 'iiyama-classic' },
      { id: 'b', profile: 'neovo-qx' },
    ],
    (at) => `name,profile,address\nAtrium,iiyama-classic,${at('a')}\n`,
    { expectedErrors: /status of 400/, config: { timeouts: { reply: '1s' } } },
  );
  // The rest of the range is silent. From the third step on, nothing may be asked.
  const port = at('b').split(':')[1];
  const asked = new Set();
  for (let host = 2; host <= 40; host++) {
    await serve(t, `127.0.0.${host}`, port, () => asked.add(host));
  }

  await button(page, 'Find panels').click();
  await type(dialog, 'Addresses', `127.0.0.40-1:${port}`);
  await agree(page, 'Search');
  await reads(dialog.getByRole('alert'), /Cannot search.*goes upward/);

  await type(dialog, 'Addresses', `${at('a')}, 127.0.0.1-40:${port}`);
  await agree(page, 'Search');
  // A silent port is asked in each of seven framings, at three ids.
  const afterStep = (pattern) => reads(dialog.getByRole('status'), pattern, 90_000);
  await afterStep(/^Searching: 16 of 41 addresses asked, 2 panels found/);
  await until('the second step', () => asked.has(16));
  await agree(page, 'Stop');
  await afterStep(/^Stopped: 32 of 41/);
  assert.equal(Math.max(...asked), 31);
  await reads(dialog.getByRole('listitem'), /Atrium .* Listed/);
  assert.deepEqual((await simulator.inspect('b')).sets, []);

  await dialog.getByLabel(`Name of ${at('b')}`).fill('Window');
  await agree(page, 'Add 1 panel');
  await reads(listedNames(page), /^Atrium Window$/);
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

test('an import that is larger than one command', async (t) => {
  const { at, page, dialog, file } = await startEditable(
    t,
    [{ id: 'a', profile: 'iiyama-classic' }],
    () => 'name,profile,address\n',
  );
  const note = 'x'.repeat(2000);
  const rows = Array.from(
    { length: 200 },
    (_, i) => `P${i},iiyama-classic,${at('a')},${i + 1},${note}`,
  );
  await button(page, 'Import').click();
  await upload(dialog, 'large.csv', `name,profile,address,monitor_id,note\n${rows.join('\n')}\n`);
  await reads(dialog, /200 to add/);
  await agree(page, 'Import');
  await page.getByText('Imported: 200 added').waitFor();
  assert.equal(file().match(/iiyama-classic/g).length, 200);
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
