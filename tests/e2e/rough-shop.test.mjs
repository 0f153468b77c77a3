// A few of the scenarios of tests/control, through the whole program.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { run } from '../support/program.mjs';
import { closedNow, openNow, startFleet, store } from '../support/schedules.mjs';

const iiyama = (id, faults) => ({ id, profile: 'iiyama-classic', faults });
const hasAlert = (alert) => (state) => state.alerts?.includes(alert);

describe('a rough shop', { concurrency: 4 }, () => {
  test('two panels that swap addresses are sent nothing until that is settled', async (t) => {
    const { site, simulator } = await startFleet(t, [iiyama('office'), iiyama('window')]);
    for (const id of ['office', 'window']) await site.state(id, (state) => state.serial_number);
    await simulator.swap('office', 'window');

    const refused = await site.set('office', { power: 'off' });
    assert.deepEqual([refused.outcome, refused.can_force], ['REFUSED', true]);
    for (const id of ['office', 'window']) {
      assert.equal((await site.state(id, hasAlert('WRONG_PANEL'))).power, undefined);
      assert.deepEqual(await simulator.sets(id, 'power'), []);
    }

    assert.equal((await site.cli('get', '--force', 'office', 'power')).status, 0);
    await site.state('office', (state) => state.power === 'ON' && !state.alerts);
    await site.state('window', hasAlert('PANEL_REPLACED'));
  });

  test('a reboot at Off and a slow shutdown each end dark, after one Off', async (t) => {
    const { site, simulator, becomes } = await startFleet(t, [
      iiyama('reboots', { reboot_at_off: 1 }),
      iiyama('slow', { slow_off_ms: 10_000, second_off_wakes: true }),
    ]);
    await store(site, closedNow({ enforce: true }));
    for (const id of ['slow', 'reboots']) {
      await becomes(id, 'OFF');
      assert.deepEqual(await simulator.sets(id, 'power'), ['OFF']);
      assert.equal((await site.state(id, (state) => state.power === 'OFF')).alerts, undefined);
    }
  });

  test('a panel that never wakes raises CANNOT_WAKE', async (t) => {
    const config = { timeouts: { boot: '3s' } };
    const { site } = await startFleet(t, [iiyama('a', { when_off: 'NEVER_WAKES' })], { config });
    await site.set('a', { power: 'off' });
    assert.equal((await site.set('a', { power: 'on' })).outcome, 'UNREACHABLE');
    assert.equal((await site.state('a', hasAlert('CANNOT_WAKE'))).wake_failed, true);
  });

  test('a stored schedule that cannot run shows in health and status', async (t) => {
    const { site } = await startFleet(t, [iiyama('a')]);
    await store(site, openNow({ timezone: 'Europe/Oslo' }));
    await site.agent.stop('SIGTERM');
    const sql = `UPDATE records SET body = CAST(replace(body, 'Europe/Oslo', 'Europe/Gone') AS BLOB)
                 WHERE kind = 'schedule'`;
    assert.equal((await run('sqlite3', [site.database, sql])).status, 0);
    site.startAgent();

    const health = (test) => site.listener.sees(site.topic('health'), test);
    assert.match((await health((h) => h.schedule_faults)).schedule_faults.hours, /Europe\/Gone/);
    await site.status('online');
    assert.match((await site.cli('status')).stderr, /schedule hours cannot run: .*Europe\/Gone/);
    await store(site, openNow());
    await health((h) => !h.schedule_faults);
  });
});
