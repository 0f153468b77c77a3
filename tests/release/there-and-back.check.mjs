// A running site goes from the real 0.1.0 to today's program, and back.
import assert from 'node:assert/strict';
import { appendFileSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { password } from '../support/console.mjs';
import { jsonLines, run } from '../support/program.mjs';
import { openNow, store } from '../support/schedules.mjs';
import { oldCli, oldProgram, output, startOldAgent, startOldConsole } from './old-program.mjs';
import { fixture, prepareSite, readLines, sameFields } from './releases.mjs';

test('the stored inventory is read by 0.1.0 as the fixtures say', async () => {
  const panels = await output(run(oldProgram, ['check', '--json', fixture('0.1.0', 'panels.csv')]));
  assert.deepEqual(jsonLines(panels), readLines('0.1.0', 'panels.jsonl'));
});

test('an upgrade, and the way back', async (t) => {
  const { site, simulator, web } = await prepareSite(t, '0.1.0', { copies: ['users'] });
  const backup = join(site.folder, 'backup.db');
  const history = async () => (await site.query({ events: {} })).events;

  /** The schedule brings the wall back on, and leaves the lobby to its hold. */
  async function assertScheduleAndHoldWork() {
    await site.state('lobby', ({ link, hold }) => link === 'ONLINE' && hold?.until);
    await site.state('wall', ({ power }) => power === 'ON');
    await simulator.change('wall', { power: 'off' });
    await simulator.sees('wall', ({ values }) => values.power === 'ON');
    assert.notEqual((await simulator.inspect('lobby')).values.power, 'ON');
  }

  async function stopAgent() {
    await site.agent.stop();
    await site.status('offline');
    site.listener.latest.clear();
  }

  await startOldAgent(site);
  await store(site, openNow({ target: { tags: ['signage'] }, enforce: true }));
  await output(oldCli(site, 'set', 'lobby', 'power=off', '--hold-until', '2h'));
  await assertScheduleAndHoldWork();
  const before = await history();
  await output(oldCli(site, 'backup', backup));

  await t.test('the upgrade keeps the history, the schedule and the running hold', async () => {
    await stopAgent();
    site.startAgent();
    await site.listener.sees(site.topic('health'), ({ version }) => version !== '0.1.0');
    await site.status('online');
    await assertScheduleAndHoldWork();
    assert.deepEqual(sameFields((await history()).slice(0, before.length), before), before);
  });

  await t.test('0.1.0 refuses the migrated database, and leaves it as it is', async () => {
    await stopAgent();
    const migrated = readFileSync(site.database);
    const { status, stderr } = await oldCli(site, 'agent');
    assert.equal(status, 2);
    assert.match(stderr, /from a newer version of Panelfleet \(format 2/);
    assert.ok(readFileSync(site.database).equals(migrated));
  });

  await t.test('it refuses a new key, a new maker and an admin', async () => {
    const addAdmin = () => output(web.cli(['user', 'add', 'ada', '--role', 'admin'], password));
    const append = (text) => (file) => appendFileSync(file, text);
    for (const [name, change, command, complaint] of [
      ['panelfleet.yaml', append('inventory_editable: true\n'), 'agent', /inventory_editable/],
      ['panels.csv', append('new;New;samsung-mdc;127.0.0.1:1;;;;;\r\n'), 'agent', /samsung-mdc/],
      ['users', addAdmin, 'console', /admin|role/],
    ]) {
      const file = join(site.folder, name);
      const original = readFileSync(file);
      await change(file);
      const { status, stderr } = await oldCli(site, command);
      writeFileSync(file, original);
      assert.equal(status, 2, name);
      assert.match(stderr, complaint);
    }
  });

  await t.test('it runs on the backup', async () => {
    copyFileSync(backup, site.database);
    await startOldAgent(site);
    await assertScheduleAndHoldWork();
    const inAnyEpoch = (events) => events.map((event) => ({ ...event, epoch: undefined }));
    assert.deepEqual(inAnyEpoch((await history()).slice(0, before.length)), inAnyEpoch(before));
    await startOldConsole(web);
    assert.equal((await web.request('/metrics', { headers: await web.signIn('ada') })).status, 200);
  });
});
