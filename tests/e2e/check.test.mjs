import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Page } from '../support/manual.mjs';
import { jsonLines, panelfleet, root, run, temporaryFolder } from '../support/program.mjs';

const inventory = 'Name;Profile;IP Address;Room\nCafé;benq-st;192.0.2.21;G01\n';

/** Writes `files` to a new folder, and returns a function that runs `check` there. */
function checker(t, files) {
  const cwd = temporaryFolder(t);
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(cwd, name), bytes);
  return Object.assign((...args) => run(panelfleet, ['check', ...args], { cwd }), { cwd });
}

async function assertRefused(checking, pattern) {
  const { status, stderr } = await checking;
  assert.match(stderr, pattern);
  assert.equal(status, 2);
}

test('an inventory from a spreadsheet is summed up, or printed as JSON', async (t) => {
  const check = checker(t, { 'p.txt': Buffer.from(`\uFEFF${inventory}`, 'utf16le') });
  const summary = await check('p.txt');
  assert.equal(summary.status, 0);
  assert.match(summary.stdout, /1 panel on 1 line\n {2}kept as labels: room/);
  assert.deepEqual(jsonLines((await check('p.txt', '--json')).stdout), [
    {
      id: 'cafe',
      name: 'Café',
      profile: 'benq-st',
      address: '192.0.2.21:4660',
      monitor_id: 1,
      labels: { room: 'G01' },
    },
  ]);
});

test('a config is checked with the files that it names', async (t) => {
  const check = checker(t, {
    'good.yaml': 'site: hq\ninventory: good.csv\n',
    'good.csv': inventory,
    'bad.yaml': 'site: hq\ninventory: bad.csv\n',
    'bad.csv': `${inventory}Hall;benq;192.0.2.300;\n`,
    'client.yaml': 'mqtt:\n  username: a\n  password_file: nowhere\n',
  });
  assert.equal(jsonLines((await check('good.yaml', '--json')).stdout)[0].site, 'hq');
  await assertRefused(check('bad.yaml'), /bad.csv:3: row 3, column B.*\n.*:3: row 3, column C/);
  await assertRefused(check('client.yaml'), /client.yaml:3: mqtt.password_file: .*cannot open/);
});

test('a schedule is checked and made canonical', async (t) => {
  const schedule = 'name: a\ntarget: all\nwindows:\n  - days: Monday\n    on_at: 8:00\n';
  const check = checker(t, { 'a.yaml': schedule, 'b.yaml': `${schedule}    off_at: 8:00\n` });
  const [{ windows }] = jsonLines((await check('a.yaml', '--json')).stdout);
  assert.deepEqual(windows, [{ days: ['mon'], on_at: '08:00' }]);
  await assertRefused(check('b.yaml'), /^b.yaml:4: windows\[0\]: .*equal/);
});

test('what is no text file, or is past a limit, is refused by name', async (t) => {
  const check = checker(t, {
    'panels.xlsx': 'PK\x03\x04',
    'big.yaml': `site: hq\n${'#'.repeat(2 ** 20)}`,
    'big.csv': inventory + '\n'.repeat(2 ** 24),
  });
  mkdirSync(join(check.cwd, 'folder'));
  await run('mkfifo', [join(check.cwd, 'pipe.csv')]);
  await assertRefused(check('panels.xlsx'), /save as CSV/);
  await assertRefused(check('big.yaml'), /limit is 1 MiB/);
  await assertRefused(check('big.csv'), /limit is 16 MiB/);
  await assertRefused(check('folder'), /is a folder/);
  await assertRefused(check('pipe.csv'), /pipe or a device/);
  await assertRefused(check('missing.csv'), /No such file/);
});

test('the packaged examples are valid and name no panel', async () => {
  for (const file of ['panelfleet.yaml', 'console/panelfleet.yaml']) {
    const checked = await run(panelfleet, ['check', '--json', join(root, 'deploy/etc', file)]);
    assert.deepEqual(checked, { status: 0, stdout: '', stderr: '' });
  }
});

test("the manual's inventory is valid, and its config keys are the program's", async (t) => {
  const check = checker(t, { 'p.csv': new Page('reference/inventory.md').blocks('csv')[0] });
  assert.equal(jsonLines((await check('p.csv', '--json')).stdout).length, 4);

  // An unknown key that resembles none makes the program list those that it knows.
  const keysUnder = async (section) => {
    const key = 'z'.repeat(30);
    writeFileSync(join(check.cwd, 'c.yaml'), section ? `${section}: {${key}: 1}` : `${key}: 1`);
    const known = (await check('c.yaml')).stderr.match(/use one of (.*)/)?.[1].split(', ');
    return known?.map((name) => (section ? `${section}.${name}` : name)) ?? [section];
  };
  const keys = [];
  for (const name of await keysUnder('')) keys.push(...(await keysUnder(name)));
  const cells = new Page('reference/configuration.md').text.match(/^\| `[^|]*/gm);
  assert.deepEqual(cells.join().match(/[a-z_.]+/g), keys);
});
