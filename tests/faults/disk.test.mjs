import assert from 'node:assert/strict';
import { closeSync, openSync, readFileSync, truncateSync, writeSync } from 'node:fs';
import { test } from 'node:test';
import { assertIntact, select } from '../support/database.mjs';
import { until } from '../support/program.mjs';
import { Rig, windowBetween } from './rig.mjs';

const panels = [
  { id: 'a', profile: 'iiyama-classic' },
  { id: 'timed', profile: 'iiyama-classic' },
];

const failures = [
  { name: 'a full disk', begin: (rig) => rig.fillDisk(), says: /full disk|free space/ },
  { name: 'a limit on file size', begin: (rig) => rig.fillDisk(), says: /space/, mount: false },
  { name: 'a stuck disk', begin: (rig) => rig.disk.stick(), says: /is stuck/ },
  { name: 'a locked database', begin: (rig) => rig.disk.lock(), says: /is locked/ },
];

for (const { name, begin, says, mount } of failures) {
  test(`polls, schedules and commands go on with ${name}`, async (t) => {
    const rig = await Rig.start(t, panels, { mount });
    const { site, simulator } = rig;
    const windows = [windowBetween(Date.now() - 60_000, Date.now() + 4000)];
    const target = { panels: ['timed'] };
    await site.command({ put_schedule: { name: 'closing', target, timezone: 'UTC', windows } });
    const end = await begin(rig);

    const result = await site.set('a', { volume: 11 }, { id: 'during' });
    assert.deepEqual([result.outcome, result.not_logged], ['OK', true]);
    assert.match((await rig.health((health) => health.storage_fault)).storage_fault, says);
    await site.agent.prints(says);
    await simulator.change('a', { source: 'vga' });
    await site.state('a', ({ source }) => source === 'vga');
    await site.state('timed', ({ power }) => power === 'OFF');

    await end();
    await rig.health(({ storage_fault }) => !storage_fault);
    await site.event(({ name, value }) => name === 'source' && value === 'vga');
    assert.equal((await site.set('a', { volume: 12 })).not_logged, undefined);
    const logged = await select(site.database, "SELECT id FROM commands WHERE id = 'during'");
    assert.equal(logged.length, 1);
    await assertIntact(site.database);
  });
}

for (const { name, begin, mount } of failures.filter(({ name }) => name !== 'a stuck disk')) {
  test(`an agent starts with ${name}, and still has its schedules`, async (t) => {
    const rig = await Rig.start(t, panels, { mount });
    const { site, simulator } = rig;
    const windows = [windowBetween(Date.now() - 60_000, Date.now() + 3_600_000)];
    const schedule = { name: 'open', target: { all: true }, timezone: 'UTC', enforce: true };
    await site.command({ put_schedule: { ...schedule, windows } });
    await site.agent.stop();
    await site.status('offline');

    const end = await begin(rig);
    await simulator.change('timed', { power: 'off' });
    rig.startAgent();
    await site.status('online');
    await rig.health((health) => health.storage_fault);
    await simulator.sees('timed', ({ values }) => values.power.toUpperCase() === 'ON');
    await end();
    await rig.health(({ storage_fault }) => !storage_fault);
    await site.event(({ panel, kind }) => panel === 'timed' && kind === 'COMMAND');
  });
}

function damageEvents(database, page) {
  const file = openSync(database, 'r+');
  writeSync(file, Buffer.alloc(100, 0xee), 0, 100, (page - 1) * 4096);
  closeSync(file);
}

async function stopAndFindEvents({ site }) {
  await site.set('a', { volume: 1 });
  await site.agent.stop();
  await site.status('offline');
  const sql = "SELECT rootpage FROM sqlite_schema WHERE name = 'events_by_time'";
  return (await select(site.database, sql))[0].rootpage;
}

test('a corrupt database is refused and kept, and the message says what to do', async (t) => {
  const rig = await Rig.start(t, panels);
  const { site } = rig;
  damageEvents(site.database, await stopAndFindEvents(rig));
  const damaged = readFileSync(site.database);

  rig.startAgent();
  assert.equal(await site.agent.exited, 2);
  assert.match(site.agent.stderr, /site\.db is corrupt.*move it aside.*backup/);
  assert.ok(readFileSync(site.database).equals(damaged));
});

test('damage that shows only later is reported, and the panels are still served', async (t) => {
  const rig = await Rig.start(t, panels);
  const { site } = rig;
  const page = await stopAndFindEvents(rig);
  // A file this large is not checked whole at the start.
  truncateSync(site.database, 40 << 20);
  damageEvents(site.database, page);
  const damaged = readFileSync(site.database);

  rig.startAgent();
  await site.status('online');
  const result = await site.set('a', { volume: 2 });
  assert.deepEqual([result.outcome, result.not_logged], ['OK', true]);
  await rig.health(({ storage_fault }) => /is corrupt/.test(storage_fault));
  assert.equal(await site.agent.stop(), 0);
  assert.ok(readFileSync(site.database).equals(damaged));
});

test('a repeat does not pass off a result that waits for a stuck disk as logged', async (t) => {
  const config = { timeouts: { reply: '10s' } };
  const { site, simulator, disk } = await Rig.start(t, panels, { config });
  // The disk must stick between the set and the end of its read-back.
  await simulator.fault('a', { late_ms: 2000 });
  const command = { id: 'twice', target: { panels: ['a'] }, set: { volume: 11 } };
  await site.listener.publish(site.topic('command'), command);
  await simulator.sees('a', ({ values }) => values.volume === 11);
  disk.stick();
  await site.state('a', ({ settings }) => settings?.volume === 11);

  await site.listener.publish(site.topic('command'), command);
  const isRepeat = ({ repeated }) => repeated;
  const repeat = await until('a repeat', () =>
    site.listener.all(site.topic('result')).find(isRepeat),
  );
  assert.deepEqual([repeat.outcome, repeat.not_logged], ['OK', true]);
});
