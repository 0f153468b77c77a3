// Importing a sheet of panels.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { workbook } from '../support/workbook.mjs';
import { agree, button, closed, link, listedNames, reads, upload } from './browser.mjs';
import { startEditable } from './editable-site.mjs';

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
