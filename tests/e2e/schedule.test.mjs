import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { select } from '../support/database.mjs';
import { jsonLines, until } from '../support/program.mjs';
import {
  closedNow,
  daily,
  hour,
  inSeconds,
  openNow,
  startFleet,
  store,
  timestamp,
} from '../support/schedules.mjs';

const lobby = { id: 'lobby', profile: 'iiyama-classic', tags: ['front'] };

// Seconds for the steps that must come before a switch, on a busy machine.
const margin = 10;

async function switchesOf(site, panel) {
  const { events } = await site.query({ events: { panel } });
  return events.filter((event) => event.switch_at).map((e) => [e.switch_at, e.outcome, e.cause]);
}

/** Waits until the agent has had the time to act on what it reads. */
async function pollsPass(simulator, panel) {
  const { requests } = await simulator.inspect(panel);
  await simulator.sees(panel, (truth) => truth.requests > requests + 4);
}

describe('schedules', { concurrency: 4 }, () => {
  test('every family switches on time and gets the settings that it has', async (t) => {
    const families = ['benq-rp', 'benq-st', 'neovo-qx', 'a6-interactive', 'iiyama-classic'];
    const panels = families.map((profile) => ({ id: profile, profile }));
    const { site, simulator, becomes } = await startFleet(t, panels);
    await store(site, closedNow());
    for (const id of families) await becomes(id, 'OFF');

    const on = inSeconds(margin);
    const set = { source: 'hdmi2', volume: 33 };
    const { detail } = await store(site, daily(on, inSeconds(hour), { set }));
    assert.match(detail, /source is left out on iiyama-classic panels/);
    const state = await site.state('benq-st', (s) => s.next_switch?.at === timestamp(on));
    assert.equal(state.schedule, 'hours');

    for (const id of families) {
      const source = id === 'iiyama-classic' ? 'hdmi1' : 'hdmi2'; // It has only one HDMI input.
      await simulator.sees(id, ({ values }) => values.volume === 33 && values.source === source);
      await becomes(id, 'ON');
      const made = await site.event((event) => event.panel === id && event.switch_at);
      assert.deepEqual([made.outcome, made.switch_at], ['OK', timestamp(on)]);
      assert.ok(new Date(made.at) >= on);
    }
  });

  test('switches with the broker stopped, and makes good what a killed agent missed', async (t) => {
    const { broker, site, becomes } = await startFleet(t, [lobby]);
    const [off, on] = [inSeconds(margin), inSeconds(2 * margin)];
    await store(site, daily(on, off));
    await broker.stop();
    await becomes('lobby', 'OFF');
    const made = () => select(site.database, 'SELECT 1 FROM switches WHERE made');
    await until('the switch to be on record', async () => (await made()).length);
    await site.agent.stop('SIGKILL');
    await broker.start();
    await site.connect();
    await until('the switch to pass', () => Date.now() > on.getTime() + 1000);
    site.startAgent();
    await becomes('lobby', 'ON');
    await site.event((event) => event.switch_at === timestamp(on));
    assert.deepEqual(await switchesOf(site, 'lobby'), [
      [timestamp(off), 'OK', 'schedule:hours'],
      [timestamp(on), 'OK', 'schedule:hours'],
    ]);
  });

  test('a whole window that passed unwatched is recorded and not replayed', async (t) => {
    const { site, simulator, becomes } = await startFleet(t, [lobby]);
    const [on, off] = [inSeconds(margin), inSeconds(margin + 1)];
    await store(site, daily(on, off));
    await becomes('lobby', 'OFF');
    await site.agent.stop('SIGKILL');
    await until('the window to pass', () => Date.now() > off.getTime());
    site.startAgent();

    await site.event((event) => event.switch_at === timestamp(off));
    assert.deepEqual(await simulator.sets('lobby', 'power'), ['OFF']);
    const [usage] = (await site.query({ usage: { panel: 'lobby' } })).usage;
    assert.deepEqual([usage.switches_made, usage.switches_missed], [1, 1]);
  });

  test('a command holds across a restart, until hold_until', async (t) => {
    const { site, simulator, becomes } = await startFleet(t, [lobby]);
    const [opened, closes] = [inSeconds(-hour), inSeconds(hour)];
    await store(site, daily(opened, closes, { enforce: true }));
    await site.set('lobby', { power: 'off' });
    const held = await site.state('lobby', (state) => state.hold);
    assert.deepEqual(held.hold, { power: 'OFF', until: timestamp(closes) });
    const tomorrow = new Date(opened.getTime() + 24 * hour * 1000);
    assert.deepEqual(held.next_switch, { power: 'ON', at: timestamp(tomorrow) });

    await site.restartAgent();
    await pollsPass(simulator, 'lobby');
    assert.equal((await site.get('lobby', 'power')).values.power, 'OFF');

    const end = inSeconds(margin);
    await site.set('lobby', { power: 'off' }, { hold_until: timestamp(end) });
    await becomes('lobby', 'ON');
    assert.ok(Date.now() >= end);
    await site.state('lobby', (state) => !state.hold && state.power === 'ON');
  });

  test('enforce undoes a change at the panel; without it not even a restart does', async (t) => {
    const { site, simulator, becomes } = await startFleet(t, [lobby, { ...lobby, id: 'room' }]);
    await store(site, openNow({ name: 'signage', target: { panels: ['lobby'] }, enforce: true }));
    await store(site, openNow({ name: 'rooms', target: { panels: ['room'] } }));
    await site.event((event) => event.cause === 'schedule:rooms');
    await simulator.change(null, { power: 'off' });

    await becomes('lobby', 'ON');
    await site.event((e) => e.panel === 'room' && e.value === 'OFF' && e.cause === 'panel');
    await site.restartAgent();
    await pollsPass(simulator, 'room');
    assert.equal((await site.get('room', 'power')).values.power, 'OFF');
  });

  test('stagger spaces out power-on', async (t) => {
    const panels = ['a', 'b', 'c'].map((id) => ({ id, profile: 'benq-st', set: { power: 'off' } }));
    const { site, becomes } = await startFleet(t, panels);
    const stored = Date.now();
    await store(site, openNow({ stagger: '2s' }));
    for (const [turn, { id }] of panels.entries()) {
      const { sets } = await becomes(id, 'ON');
      assert.ok(new Date(sets.at(-1).at) >= stored + turn * 2000);
    }
  });

  test('WRONG_POWER stands until a retry works', async (t) => {
    const { site, simulator, becomes } = await startFleet(t, [lobby]);
    await simulator.fault('lobby', { refuse_all: true });
    await store(site, closedNow());
    await site.state('lobby', (state) => state.alerts?.includes('WRONG_POWER'));
    await simulator.fault('lobby', { refuse_all: false });
    await becomes('lobby', 'OFF');
    await site.event((event) => event.kind === 'ALERT_CLEARED' && event.name === 'WRONG_POWER');
  });

  test('targets follow the inventory, and priority decides', async (t) => {
    const { site, simulator, becomes } = await startFleet(t, [lobby]);
    await store(site, openNow());
    const storeroom = closedNow({ name: 'store', target: { tags: ['back'] }, priority: 1 });
    assert.match((await store(site, storeroom)).detail, /governs no panel/);

    writeFileSync(site.inventoryFile, simulator.inventory.replace('front', 'back'));
    await becomes('lobby', 'OFF');
    await site.state('lobby', (state) => state.schedule === 'store');

    // A changed profile makes the panel anew.
    writeFileSync(site.inventoryFile, simulator.inventory.replace('-classic', '-modern'));
    await becomes('lobby', 'ON');
  });

  test('a bad schedule is INVALID with its cause, and the old one stays', async (t) => {
    const { site } = await startFleet(t, [lobby]);
    const good = openNow();
    await store(site, good);
    for (const [change, cause] of [
      [{ timezone: 'Mars/Olympus' }, /timezone: .*Mars/],
      [{ set: { sorce: 'hdmi1' } }, /windows\[0\]\.set: .*did you mean source/],
      [{ set: { source: 'betamax' } }, /betamax/],
      [{ set: { volume: 101 } }, /101/],
      [{ set: { key: 'menu' } }, /is an action/],
    ]) {
      const [result] = await site.command({ put_schedule: closedNow(change) });
      assert.equal(result.outcome, 'INVALID');
      assert.match(result.detail, cause);
    }
    const [{ outcome, detail }] = await site.command({ delete_schedule: 'other' });
    assert.deepEqual([outcome, detail], ['INVALID', "this site has no schedule 'other'"]);

    await site.restartAgent();
    const { stdout } = await site.cli('schedule', 'show', 'hours', '--json');
    assert.deepEqual(jsonLines(stdout), [JSON.parse(JSON.stringify({ site: 'hq', ...good }))]);
  });

  test('one sent to all is stored by every site, and the command line manages it', async (t) => {
    const hq = await startFleet(t, [lobby]);
    const shop = await startFleet(t, [lobby], { broker: hq.broker, name: 'shop' });
    await hq.site.listener.publish('panelfleet/all/command', { put_schedule: closedNow() });
    for (const { site, becomes } of [hq, shop]) {
      await becomes('lobby', 'OFF');
      await site.state('lobby', ({ power }) => power === 'OFF');
    }

    const cli = (line) => hq.site.cli('schedule', ...line.split(' '));
    const refused = async (line, cause) => {
      const { status, stdout, stderr } = await cli(line);
      assert.match(stdout + stderr, cause);
      assert.equal(status, 2);
    };
    const put = await cli('put --name hours --tag front --on 0:00 --off 24:00 --set volume=7');
    assert.deepEqual([put.status, put.stderr], [0, '']);
    assert.match(
      put.stdout,
      /^hq: stored hours\n1 comes on now.*\nOn: lobby\nIt replaces the stored/,
    );
    await hq.site.state('lobby', (state) => state.power === 'ON' && state.settings?.volume === 7);
    assert.match((await cli('list --site all')).stdout, /hq +hours +tag front.*\nshop +hours +all/);
    assert.match((await cli('show hours')).stdout, /daily on 00:00 off 24:00 volume=7.*\nlobby/s);
    await refused('put --name a --all --on 8:00 --set volume=loud', /'loud' is not a whole/);

    assert.equal((await cli('delete hours --site all')).status, 0);
    for (const { site } of [hq, shop]) {
      await site.listener.sees(site.topic('schedule/hours'), (payload) => payload === '');
      await site.state('lobby', (state) => !state.schedule && !state.next_switch);
    }
    await refused('show hours', /no .*schedule.*hours/);
  });
});
