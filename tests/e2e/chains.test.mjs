import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startFleet } from '../support/fleet.mjs';
import { panelfleet, run } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';

const models = {
  'lg-signage': '75UH5F-HJ',
  'sharp-nec': 'M551',
};

for (const [profile, model] of Object.entries(models)) {
  test(`${profile} chains work on each medium, and take a broadcast, answered or not`, async (t) => {
    const panels = ['lan', 'serial', 'gateway'].flatMap((medium) =>
      [1, 100].map((n) => ({
        id: `${medium}-${n}`,
        profile,
        line: medium,
        medium,
        monitor_id: n,
        faults: { answer_broadcast: medium === 'serial' },
      })),
    );
    const { simulator, site } = await startFleet(t, panels);
    assert.equal((await site.set('serial-100', { mute: true })).verified, true);
    assert.deepEqual(await simulator.sets('serial-1', 'mute'), []);

    const all = { target: { all: true }, set: { backlight: 33 }, broadcast: true };
    const results = await site.command(all);
    assert.equal(results.length, panels.length);
    for (const { panel, verified } of results) {
      assert.equal(verified, true, panel);
      const { sets } = await simulator.inspect(panel);
      assert.deepEqual([sets.at(-1).value, sets.at(-1).broadcast], [33, true]);
    }
  });

  test(`probe knows ${profile}, and sets nothing`, async (t) => {
    const simulator = await startSimulator(t, [{ id: 'a', profile }]);
    const { stdout } = await run(panelfleet, ['probe', simulator.address('a'), '--ids', 1]);
    assert.match(stdout, new RegExp(`,${profile},.*,${model},SIM\\d+`));
    assert.deepEqual((await simulator.inspect('a')).sets ?? [], []);
  });
}
