// What only real sockets and pseudo-terminals can show. tests/panel has every fault on a fake clock.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { startFleet } from '../support/fleet.mjs';

const framings = ['benq-st', 'neovo-qx', 'iiyama-classic'];
const count = (text, pattern) => text.match(pattern)?.length ?? 0;

describe('lines', { concurrency: true }, () => {
  test('a replugged adapter or cable is found again, with one log line each way', async (t) => {
    const panels = framings.flatMap((profile) =>
      ['serial', 'lan'].map((medium) => ({ id: `${profile}-${medium}`, profile, medium })),
    );
    const config = { alerts: { unreachable_after: '2s' } };
    const { simulator, site } = await startFleet(t, [...panels, { id: 'ok', profile: 'benq-st' }], {
      config,
    });
    for (const { id } of panels) await simulator.unplug(id);
    for (const { id } of panels) {
      const state = await site.state(id, (s) => s.alerts?.includes('UNREACHABLE'));
      assert.deepEqual([state.link, state.power], ['OFFLINE', undefined]);
      assert.equal(await site.listener.sees(site.topic(`panel/${id}/availability`)), 'offline');
    }
    assert.equal((await site.set('ok', { volume: 3 })).verified, true);

    for (const { id } of panels) await simulator.replug(id);
    for (const { id } of panels) await site.state(id, (s) => s.link === 'ONLINE' && !s.alerts);
    assert.equal(count(site.agent.stderr, /is OFFLINE/g), panels.length);
    assert.equal(count(site.agent.stderr, /is ONLINE/g), 2 * panels.length + 1);
  });

  test('all the manglings at once leave commands verified', async (t) => {
    const faults = { split: true, doubled: true, echoed: true, noise: true, leftover: true };
    const panels = framings.flatMap((profile) =>
      ['serial', 'gateway'].map((medium) => ({ profile, medium, faults })),
    );
    const { site } = await startFleet(t, panels);
    const results = await site.command({ target: { all: true }, set: { volume: 13 } });
    assert.deepEqual(
      results.map(({ verified, values }) => [verified, values]),
      panels.map(() => [true, { volume: 13 }]),
    );
  });

  test('a sleeping panel is woken by Wake-on-LAN, also after a restart', async (t) => {
    const { simulator, site } = await startFleet(
      t,
      [
        { id: 'benq', profile: 'benq-st', set: { wake_on_lan: true } },
        { id: 'iiyama', profile: 'iiyama-modern', faults: { when_off: 'NEEDS_WAKE_ON_LAN' } },
      ],
      { bootMs: 1500 },
    );
    await site.state('benq', (state) => state.mac);
    assert.equal((await site.set('benq', { power: 'standby' })).outcome, 'OK');
    assert.equal((await site.set('iiyama', { power: 'off' })).outcome, 'OK');
    for (const id of ['benq', 'iiyama']) await site.state(id, (s) => s.link === 'ASLEEP');
    await site.restartAgent();

    const set = { power: 'on', source: 'hdmi2' };
    const results = await site.command({ target: { all: true }, set });
    assert.deepEqual(results.map(({ panel }) => panel).sort(), ['benq', 'iiyama']);
    for (const result of results) {
      assert.deepEqual([result.verified, result.values], [true, { power: 'ON', source: 'hdmi2' }]);
      assert.ok((await simulator.inspect(result.panel)).wake_packets > 0);
    }
  });

  for (const answered of [false, true]) {
    test(`a broadcast, ${answered ? '' : 'not '}answered, goes out only if asked for`, async (t) => {
      const wall = ['a', 'b'].map((id) => ({
        id,
        profile: 'neovo-qx',
        medium: 'serial',
        line: 'wall',
        faults: { answer_broadcast: answered },
      }));
      const { simulator, site } = await startFleet(t, wall);
      const target = { all: true };
      await site.command({ target, set: { volume: 1 } });
      const part = await site.set('a', { volume: 2 }, { broadcast: true });
      assert.deepEqual([part.outcome, part.can_force], ['REFUSED', undefined]);
      assert.match(part.detail, /not in the target/);

      const results = await site.command({ target, set: { volume: 3 }, broadcast: true });
      assert.deepEqual(results.map(({ panel }) => panel).sort(), ['a', 'b']);
      for (const { panel, verified } of results) {
        assert.equal(verified, true);
        const { sets } = await simulator.inspect(panel);
        assert.deepEqual(
          sets.map(({ value, broadcast }) => [value, broadcast]),
          [
            [1, undefined],
            [3, true],
          ],
        );
      }
    });
  }
});
