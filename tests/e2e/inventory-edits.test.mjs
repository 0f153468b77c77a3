// Commands edit a running site's inventory file, and search for panels.
import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen, startBroker } from '../support/broker.mjs';
import { freePort, root, until } from '../support/program.mjs';
import { protoc } from '../support/protoc.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { Site } from '../support/site.mjs';

const profile = 'iiyama-classic';
const lan = ['a', 'b', 'c'].map((id) => ({ id, profile }));

/** `csv` makes the inventory from a function that gives a simulated panel's address. */
async function start(t, csv, { panels = lan, editable = true, before = () => {} } = {}) {
  const { url } = await startBroker(t);
  const simulator = await startSimulator(t, panels);
  const at = (id) => simulator.address(id);
  const config = { ...simulator.config, inventory_editable: editable };
  const site = await Site.prepare(t, { url, inventory: csv(at), config });
  before(site);
  await site.connect();
  site.startAgent();
  await site.status('online');
  const send = async (command) => {
    const results = await site.command(command);
    assert.equal(results.length, 1);
    return results[0];
  };
  return {
    site,
    simulator,
    at,
    send,
    file: () => fs.readFileSync(site.inventoryFile, 'utf8'),
    health: (wanted = () => true) => site.listener.sees(site.topic('health'), wanted),
    info: (id) => site.listener.sees(site.topic(`panel/${id}/info`), (row) => row.id),
  };
}

const named = (at) => `name,profile,address\nLobby,${profile},${at('a')}\n`;

function assertResult(result, outcome, detail) {
  assert.equal(result.outcome, outcome, result.detail);
  if (detail) assert.match(result.detail, detail);
}

/** Runs `panelfleet panel` with `args`, and returns what it prints. */
async function succeed(site, args) {
  const { status, stdout, stderr } = await site.cli('panel', ...args);
  assert.equal(status, 0, stderr);
  return stdout;
}

test('an edit changes only its own cells, runs at once and says who made it', async (t) => {
  const sheet = (at) =>
    `Screens 2027\r\nName;Model;IP;Room\r\n# ground floor\r\n` +
    `Lobby;${profile};${at('a')};G01\r\n Bar ;${profile};${at('b')};G02\r\n`;
  const { site, simulator, at, send, file, health, info } = await start(t, sheet, {
    before({ inventoryFile }) {
      fs.renameSync(inventoryFile, `${inventoryFile}.real`);
      fs.symlinkSync('panels.csv.real', inventoryFile);
      fs.chmodSync(inventoryFile, 0o640);
    },
  });
  await site.state('lobby');
  const { inventory_version, inventory_editable } = await health();
  assert.equal(inventory_editable, true);

  const put_panels = [
    { ...(await info('lobby')), name: '=Foyer' },
    { name: 'Café', profile, address: at('c') },
  ];
  assertResult(await send({ put_panels, inventory_version, user: 'olga' }), 'OK');
  assert.equal(
    file(),
    `Screens 2027\r\nName;Model;IP;Room;id\r\n# ground floor\r\n` +
      `'=Foyer;${profile};${at('a')};G01;lobby\r\n Bar ;${profile};${at('b')};G02\r\n` +
      `Café;${profile};${at('c')};;cafe\r\n`,
  );
  assert.ok(fs.lstatSync(site.inventoryFile).isSymbolicLink());
  assert.equal(fs.statSync(site.inventoryFile).mode & 0o777, 0o640);
  await site.state('cafe');
  await site.listener.sees(site.topic('panel/lobby/info'), ({ name }) => name === '=Foyer');
  assert.equal((await simulator.inspect('a')).connections, 1);
  const event = await site.event(({ name }) => name === 'put_panels');
  assert.equal(event.user, 'olga');
  assert.deepEqual(event.changes, [
    "changed lobby: name: 'Lobby' → '=Foyer'",
    `added cafe at ${at('c')}`,
  ]);

  assertResult(await send({ delete_panels: ['bar'], inventory_version }), 'REFUSED', /meanwhile/);
  fs.appendFileSync(site.inventoryFile, '# saved a moment ago\r\n');
  assertResult(await send({ delete_panels: ['bar'] }), 'OK');
  assert.match(file(), /lobby\r\nCafé.*\r\n# saved a moment ago\r\n$/);
});

test('a bad edit is refused whole', async (t) => {
  const { site, at, send, file } = await start(t, named);
  const good = { id: 'b', profile, address: at('b') };
  const plainFile = site.configFile;
  for (const [command, detail] of [
    [{ put_panels: [good, { ...good, id: 'c', profile: 'nonsense' }] }, /^'c': 'nonsense'/],
    [{ put_panels: [{ ...good, address: at('a') }] }, /lobby and b would both have monitor id 1/],
    [{ put_panels: [good], delete_panels: ['nobody'] }, /no panel 'nobody'/],
    [{ put_panels: [{ ...good, address: plainFile }] }, /is not a serial port/],
    [{ put_panels: [{ ...good, address: '/dev/null' }] }, /is not a serial port/],
    [{ find_panels: { addresses: [plainFile] } }, /is not a serial port/],
    [{ find_panels: { addresses: ['127.0.0.0/20'] } }, /limit is 1024 addresses/],
    [{ find_panels: {} }, /no addresses/],
  ]) {
    assertResult(await send(command), 'INVALID', detail);
  }
  await site.listener.publish('panelfleet/all/command', { id: 'all', delete_panels: ['lobby'] });
  assertResult((await site.results('all'))[0], 'INVALID', /for one site/);

  // A role that may only write shorthands must not reach the inventory through one.
  const results = () => site.listener.all(site.topic('result'));
  const count = results().length;
  await site.listener.publish(site.topic('panel/lobby/set'), { delete_panels: ['lobby'] });
  assertResult(await until('a result', () => results()[count]), 'INVALID');
  assert.equal(file(), named(at));
});

test('without inventory_editable, edits and searches are refused with the remedy', async (t) => {
  const { at, send, file } = await start(t, named, { editable: false });
  for (const command of [{ delete_panels: ['lobby'] }, { find_panels: { addresses: [at('b')] } }]) {
    assertResult(await send(command), 'REFUSED', /inventory_editable: true/);
  }
  assert.equal(file(), named(at));
});

test('a site with no file yet takes its first panel, in binary, on a serial port', async (t) => {
  const { site, at, file, health } = await start(t, () => '', {
    panels: [{ id: 'a', profile, medium: 'serial' }],
    before: ({ inventoryFile }) => fs.rmSync(inventoryFile),
  });
  assert.equal((await health()).inventory_fault, undefined);
  const binary = await listen(t, site.url, { filter: 'panelfleet-pb/hq/result' });
  const row = `name:"Wall" profile:"${profile}" address:"${at('a')}"`;
  const command = protoc('encode', 'Command', 'command', `id:"bin" put_panels{${row}}`);
  await binary.publish('panelfleet-pb/hq/command', command);
  const { payload } = await until('a result', () => binary.messages[0]);
  assert.match(String(protoc('decode', 'Result', 'command', payload)), /OK.*added wall/s);
  await site.state('wall');
  assert.equal(file(), `id,name,profile,address,tags\nwall,Wall,${profile},${at('a')},\n`);
});

test('a rename in the file keeps the hold and the schedule until it is answered', async (t) => {
  const { site, simulator, at, send, file, health, info } = await start(t, named);
  await site.state('lobby');
  const day = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
  const closed = [{ first: day(-2), last: day(2) }];
  const windows = [{ on_at: '08:00', off_at: '18:00' }];
  for (const [name, target, priority] of [
    ['own', { panels: ['lobby'] }, 1],
    ['rest', { all: true }, 0],
  ]) {
    const put_schedule = { name, target, priority, windows, exceptions: closed };
    assertResult(await send({ put_schedule }), 'OK');
  }
  await site.state('lobby', ({ power }) => power === 'OFF');
  const hold_until = new Date(Date.now() + 3600_000).toISOString();
  assertResult(await site.set('lobby', { power: 'on' }, { hold_until }), 'OK');
  const switches = await simulator.sets('a', 'power');
  const held = (schedule) => (state) =>
    state.link === 'ONLINE' && state.hold?.power === 'ON' && state.schedule === schedule;

  fs.writeFileSync(site.inventoryFile, named(at).replace('Lobby', 'Foyer'));
  await site.state('foyer', held('own'));
  const { instance } = await health();
  await site.restartAgent('SIGTERM');
  const { id_changes } = await health((now) => now.instance !== instance);
  assert.deepEqual(id_changes, [{ old_id: 'lobby', new_id: 'foyer' }]);
  await site.state('foyer', held('own'));

  const put_panels = [{ ...(await info('foyer')), id: 'lobby' }];
  assertResult(await send({ put_panels, delete_panels: ['foyer'] }), 'OK');
  assert.equal(file(), `name,profile,address,id\nFoyer,${profile},${at('a')},lobby\n`);
  await health((now) => !now.id_changes);
  await site.state('lobby', held('own'));

  fs.writeFileSync(site.inventoryFile, named(at).replace('Lobby', 'Hall'));
  await health((now) => now.id_changes);
  assertResult(await send({ put_panels: [await info('hall')] }), 'OK');
  await health((now) => !now.id_changes);
  await site.state('hall', held('rest'));
  await sleep(1000); // Nothing is to happen.
  assert.deepEqual(await simulator.sets('a', 'power'), switches);
});

test('a panel keeps its id and its hold when a namesake comes or goes', async (t) => {
  const sheet = (...rows) => ['name,profile,address,tags', ...rows, ''].join('\n');
  const atrium = (address, shop) => `Atrium,${profile},${address},${shop}`;
  const both = (at) => sheet(atrium(at('b'), 'Ulm'), atrium(at('a'), 'Bonn'));
  const ways = {
    'an edit of the file': ({ site, at }) => fs.writeFileSync(site.inventoryFile, both(at)),
    async 'an edit of the file while the agent is down'({ site, at }) {
      await site.agent.stop();
      fs.writeFileSync(site.inventoryFile, both(at));
      site.startAgent();
    },
    'a command': ({ send, at }) =>
      send({ put_panels: [{ name: 'Atrium', profile, address: at('b'), tags: ['Ulm'] }] }),
    'an import': ({ site, at }) => {
      fs.writeFileSync(join(site.folder, 'theirs.csv'), both(at));
      return succeed(site, ['import', join(site.folder, 'theirs.csv')]);
    },
  };
  for (const [way, addNamesake] of Object.entries(ways)) {
    await t.test(way, async (t) => {
      const shop = await start(t, (at) => sheet(atrium(at('a'), 'Bonn')));
      const { site, at, send, file, health, info } = shop;
      const restart = async () => {
        const { instance } = await health();
        await site.restartAgent('SIGTERM');
        assert.equal((await health((now) => now.instance !== instance)).id_changes, undefined);
      };
      await site.state('atrium');
      const hold_until = new Date(Date.now() + 3600_000).toISOString();
      assertResult(await site.set('atrium', { power: 'on' }, { hold_until }), 'OK');

      await addNamesake(shop);
      await site.state('ulm-atrium');
      await restart();
      assert.equal((await info('atrium')).address, at('a'));
      await site.state('atrium', ({ hold, link }) => link === 'ONLINE' && hold?.power === 'ON');
      assertResult(await site.get('atrium', 'power'), 'OK');

      fs.writeFileSync(site.inventoryFile, file().replace(/^.*Bonn.*\n/m, ''));
      await health(({ panels }) => panels === 1);
      await restart();
      assertResult(await site.get('ulm-atrium', 'power'), 'OK');

      // The next edit writes down the id that only the agent knew.
      const put_panels = [{ name: 'Bar', profile, address: at('c') }];
      assertResult(await send({ put_panels }), 'OK');
      assert.match(file(), /^Atrium,.*,ulm-atrium$/m);
    });
  }
});

test('an agent that starts with a faulty or missing file runs the last good one', async (t) => {
  const { site, at, send, health } = await start(t, named);
  await site.state('lobby');
  for (const [spoil, fault] of [
    [() => fs.appendFileSync(site.inventoryFile, 'Bar,nonsense,127.0.0.1\n'), /nonsense/],
    [() => fs.rmSync(site.inventoryFile), /cannot open/],
  ]) {
    await site.agent.stop('SIGTERM');
    await site.status('offline');
    spoil();
    site.startAgent();
    await site.status('online');
    assert.match((await health()).inventory_fault, fault);
    assertResult(await site.set('lobby', { volume: 3 }), 'OK');
    const put_panels = [{ id: 'b', profile, address: at('b') }];
    assertResult(await send({ put_panels }), 'REFUSED', fault);
  }
});

test('a search finds new panels, and tells of listed ones without dialling them', async (t) => {
  const { site, simulator, at, send } = await start(t, named);
  await site.state('lobby');
  const closed = `127.0.0.1:${await freePort()}`;
  const addresses = [at('a').replace('127.0.0.1', 'localhost'), at('b'), closed];
  const result = await send({ find_panels: { addresses, profile, monitor_id: 1 } });
  assertResult(result, 'OK');
  assert.deepEqual(
    result.found.map(({ row }) => [row.id, row.profile, row.address, row.monitor_id]),
    [
      ['lobby', profile, at('a'), 1],
      [undefined, profile, at('b'), 1],
    ],
  );
  assert.equal((await simulator.inspect('a')).connections, 1);
  assert.deepEqual((await simulator.inspect('b')).sets, []);

  const nothing = await send({ find_panels: { addresses: [closed] } });
  assertResult(nothing, 'OK', /refused/i);
  assert.equal(nothing.found, undefined);
});

test('the terminal adds, edits, removes and exports panels', async (t) => {
  const { site, at, file } = await start(t, named);
  const panel = (...args) => succeed(site, args);
  const wiring = ['--profile', profile, '--address', at('b')];
  assert.equal(await panel('add', '--name', 'Bar', ...wiring), `hq: added bar at ${at('b')}\n`);
  await panel('edit', 'lobby', '--name', 'Foyer', '--label', 'Asset Tag=+7');
  await panel('edit', '--all', '--add-tag', 'new,shop');
  await panel('edit', '--tag', 'shop', '--except', 'bar', '--remove-tag', 'new');
  await panel('edit', 'bar', '--id', 'pub');
  assert.equal(
    await panel('remove', 'pub', '--dry-run'),
    `hq: would have removed pub at ${at('b')}\n`,
  );
  assert.equal(
    file(),
    'name,profile,address,id,asset_tag,tags\n' +
      `Foyer,${profile},${at('a')},lobby,'+7,shop\nBar,${profile},${at('b')},pub,,new;shop\n`,
  );

  const taken = await site.cli('panel', 'add', 'lobby', ...wiring);
  assert.deepEqual([taken.status, /already has a panel/.test(taken.stderr)], [2, true]);
  const exported = join(site.folder, 'export.csv');
  fs.writeFileSync(exported, await panel('export'));
  assert.match(await panel('import', exported), /0 to add, 0 to change, 0 to remove, 2 unchanged/);
  await panel('remove', 'pub');
  assert.doesNotMatch(file(), /pub/);
});

test('an import asks what it does not know, shows its plan and keeps ids', async (t) => {
  const { site, at, file } = await start(t, named);
  const sheet = join(site.folder, 'theirs.csv');
  const rows = `Foyer;XY-55;${at('a')};Köln Süd\nBar;XY-55;${at('b')};Bonn\n`;
  fs.writeFileSync(sheet, `Name;Modell;IP;Standort\n${rows}`);
  const flags = ['import', sheet];
  for (const [hint, ...answer] of [
    [/--column/, '--column', 'Modell=profile', '--column', 'Standort=tags'],
    [/--model 'XY-55=PROFILE'/, '--model', `XY-55=${profile}`],
  ]) {
    const asked = await site.cli('panel', ...flags);
    assert.equal(asked.status, 2);
    assert.match(asked.stderr, hint);
    flags.push(...answer);
  }
  const plan = await succeed(site, [...flags, '--dry-run']);
  assert.match(plan, /1 to add, 1 to change.*would have changed lobby: name: 'Lobby' → 'Foyer'/s);
  assert.equal(file(), named(at));

  await succeed(site, flags);
  await site.listener.sees(site.topic('panel/lobby/info'), ({ tags }) => tags?.[0] === 'koln-sud');
  await site.state('bar');
  assert.match(await succeed(site, flags), /2 unchanged/);
});

test('a workbook is left alone, and with force the site goes on from a CSV', async (t) => {
  const workbook = fs.readFileSync(join(root, 'tests/config/workbooks/unplugged.xlsx'));
  const { site, at, send, health } = await start(t, () => '', {
    before(prepared) {
      prepared.inventoryFile = join(prepared.folder, 'panels.xlsx');
      prepared.configure({ inventory: prepared.inventoryFile });
      fs.writeFileSync(prepared.inventoryFile, workbook);
    },
  });
  const put_panels = [{ id: 'a', profile, address: at('a') }];
  const refused = await send({ put_panels });
  assertResult(refused, 'REFUSED', /workbook/);
  assert.equal(refused.can_force, true);
  assertResult(await send({ put_panels, force: true }), 'OK', /panels\.xlsx\.csv/);
  assert.deepEqual(fs.readFileSync(site.inventoryFile), workbook);
  assert.match(fs.readFileSync(`${site.inventoryFile}.csv`, 'utf8'), /Coming soon/);

  const { instance } = await health();
  await site.restartAgent();
  const { panels, inventory_warnings } = await health((now) => now.instance !== instance);
  assert.equal(panels, 2);
  assert.match(inventory_warnings.join(), /no longer read/);
  assertResult(await send({ delete_panels: ['a'] }), 'OK');
});
