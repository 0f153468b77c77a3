// The operator's commands about the past: history and report.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { startFleet } from '../support/fleet.mjs';
import { jsonLines, panelfleet, run } from '../support/program.mjs';

async function startShop(t, panels, config) {
  const { simulator, site } = await startFleet(t, panels, { config });
  const print = async (...args) => {
    const { status, stdout, stderr } = await site.cli(...args);
    assert.equal(status, 0, stderr);
    return stdout;
  };
  return { simulator, site, print };
}

const pair = [
  {
    id: 'a',
    name: '=HYPERLINK("x")',
    profile: 'iiyama-classic',
    tags: ['lobby'],
  },
  { id: 'b', profile: 'iiyama-classic' },
];

test('history by panel, tag and period, in each format', async (t) => {
  const { site, simulator, print } = await startShop(t, pair);
  for (const id of ['a', 'b']) await site.state(id, (state) => state.power);
  await print('set', '--all', 'power=off');
  for (const id of ['a', 'b'])
    await site.event(({ panel, kind }) => panel === id && kind === 'COMMAND');

  const table = await print('history', 'a', '--since', '7d');
  assert.match(table, /^\d{4}-\d\d-\d\d [\d:]{8} +a +command by \S+ +set power=off: OK$/im);
  assert.match(table, /power: ON -> OFF/);
  const panelsOf = async (...args) =>
    [
      ...new Set(jsonLines(await print('history', '--json', ...args)).map(({ panel }) => panel)),
    ].sort();
  assert.deepEqual(await panelsOf('--tag', 'lobby'), ['a']);
  assert.deepEqual(await panelsOf('b', '--tag', 'lobby'), ['a', 'b']);
  assert.deepEqual(await panelsOf('--from', '2020-01-01', '--to', '2020-01-31 12:00'), []);
  assert.match(
    await print('history', '--csv'),
    /^at,site,panel,seq,kind,[^]*Z,hq,a,\d+,CHANGED,power,OFF,ON,/,
  );

  const [first] = jsonLines(await print('history', '--json'));
  const day = first.at.slice(0, 10);
  const args = ['history', '--json', '--from', day, '--to', day, '--config', site.configFile];
  assert.deepEqual(
    jsonLines((await run(panelfleet, args, { env: { TZ: 'UTC' } })).stdout)[0],
    first,
  );

  for (const [cause, ...bad] of [
    [/--since: '7' is not a duration/, '--since', '7'],
    [/--from: '2027-02-30' is not a time/, '--from', '2027-02-30'],
    [/excludes/, '--csv', '--json'],
    [/'nobody'/, 'nobody'],
    [/ends before it begins/, '--from', '2027-01-02', '--to', '2027-01-01'],
  ]) {
    const { status, stderr } = await site.cli('history', ...bad);
    assert.match(stderr, cause);
    assert.equal(status, 2);
  }

  writeFileSync(site.inventoryFile, simulator.inventory.replace(/^b,.*$/m, ''));
  await site.listener.sees(site.topic('panel/b/info'), (info) => info === '');
  assert.deepEqual(await panelsOf('b'), ['b']);
});

test('history shows where one panel ended and the next began', async (t) => {
  const { site, simulator, print } = await startShop(t, pair, {
    poll: { settings: '1s' },
  });
  const { serial_number: old } = await site.state('a', (state) => state.serial_number);
  await simulator.change('a', { serial_number: 'NEW00000000001' });
  await site.event(({ name }) => name === 'PANEL_REPLACED');
  const table = await print('history', 'a');
  assert.match(table, /==== PANEL_REPLACED: a new panel begins here/);
  assert.match(table, new RegExp(`${old}.*NEW00000000001`));
});

test('the asset and usage reports', async (t) => {
  const { site, print } = await startShop(t, pair);
  const state = await site.state(
    'a',
    (it) => it.serial_number && it.firmware && it.model && it.operating_hours,
  );

  const [asset, ...others] = jsonLines(await print('report', 'assets', '--tag', 'lobby', '--json'));
  assert.deepEqual(others, []);
  for (const field of ['site', 'panel', 'model', 'serial_number', 'firmware', 'operating_hours']) {
    assert.equal(asset[field], state[field], field);
  }
  assert.match(
    await print('report', 'assets'),
    new RegExp(`SERIAL NUMBER[^]*${state.serial_number}`),
  );
  assert.match(await print('report', 'assets', '--csv'), /^hq,a,"'=HYPERLINK\(""x""\)",/m);

  const [usage] = jsonLines(await print('report', 'usage', 'a', '--since', '10h', '--json'));
  assert.equal(Math.round(usage.hours_unknown), 10);
  assert.equal(usage.availability, 1);
  assert.match(await print('report', 'usage'), /HOURS ON[^]*^hq +b .*100\.00%/m);
  assert.equal((await print('report', 'usage', '--csv')).trim().split('\r\n').length, 3);
  const { status, stderr } = await run(panelfleet, ['report']);
  assert.match(stderr, /^Usage: panelfleet report /m);
  assert.equal(status, 2);
});

test('history is newest first, and narrows by user, kind and cause', async (t) => {
  const { site, print } = await startShop(t, pair);
  for (const id of ['a', 'b']) await site.state(id, (state) => state.power);
  await site.set('a', { volume: 11 }, { user: 'anna' });
  await site.set('b', { volume: 12 }, { user: 'bob' });
  await site.event(({ user }) => user === 'bob');

  assert.match(await print('history', '--kind', 'command'), /by bob .*\n.*by anna .*\n$/);
  assert.match(await print('history', '--oldest-first', '--all'), /by anna [^]*by bob /);
  const found = async (...args) => jsonLines(await print('history', '--json', ...args));
  assert.deepEqual(
    (await found('--user', 'anna', '--period', 'last-7-days')).map(({ panel }) => panel),
    ['a'],
  );
  assert.deepEqual(
    [...new Set((await found('--cause', 'panel')).map(({ cause }) => cause))],
    ['panel'],
  );
  assert.deepEqual(await found('a', '--user', 'bob'), []);

  for (const [cause, ...bad] of [
    [/'gossip' is not a kind/, 'history', '--kind', 'gossip'],
    [/--period: 'soon' is not a period/, 'report', 'on-air', '--period', 'soon'],
    [/no panel has the label 'shop=Kiel'/, 'report', 'on-air', '--label', 'shop=Kiel'],
    [/'lots' is not a draw in watts/, 'report', 'on-air', '--watts', 'lots'],
  ]) {
    const { status, stderr } = await site.cli(...bad);
    assert.match(stderr, cause);
    assert.equal(status, 2);
  }
});

test('they page through all rows', async (t) => {
  const size = 1100;
  const panels = Array.from({ length: size }, (_, index) => ({
    profile: 'iiyama-classic',
    line: `line-${index % 50}`,
  }));
  const { site, print } = await startShop(t, panels, {
    poll: { status: '1m', health: '1m' },
  });
  await site.event(({ seq }) => seq > 1200);

  const seqs = jsonLines(await print('history', '--json')).map(({ seq }) => Number(seq));
  assert.ok(seqs.length > 1200);
  assert.ok(seqs.every((seq, index) => seq === index + 1));
  assert.equal(jsonLines(await print('history', '--json', '--last', '1050')).length, 1050);
  const glance = await site.cli('history');
  assert.equal(glance.stdout.trim().split('\n').length, 101);
  assert.match(glance.stderr, /the last 100/);
  for (const report of ['assets', 'usage']) {
    assert.equal(jsonLines(await print('report', report, '--json')).length, size);
  }
});
