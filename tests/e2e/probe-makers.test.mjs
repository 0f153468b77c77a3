// Every profile is told from all the others, where neither port nor medium gives it away.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { jsonLines, panelfleet, run } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';

const profiles = jsonLines((await run(panelfleet, ['profiles', '--json'])).stdout);
const place = ({ profile, address, monitor_id: id = 0 }) => `${profile} ${address} ${id}`;

/** A chain of two of each profile. Where there are two forms of frame, it has one of each. */
const chains = (medium) =>
  profiles.flatMap(({ name: profile }) =>
    [1, 0].map((variant) => ({ profile, medium, line: profile, faults: { variant } })),
  );

async function assertFound(simulator, rows) {
  assert.deepEqual(rows.map(place).sort(), simulator.panels.map(place).sort());
  for (const { panel, sets, dropped_packets: dropped } of await simulator.request({})) {
    assert.deepEqual([sets, dropped], [[], 0], panel);
  }
}

const addressesOf = ({ panels }) => [...new Set(panels.map((row) => row.address))];

describe('every maker', { concurrency: true }, () => {
  for (const medium of ['lan', 'serial', 'gateway']) {
    test(`is found by probe on ${medium}`, async (t) => {
      const simulator = await startSimulator(t, chains(medium));
      const args = ['probe', '--json', ...addressesOf(simulator)];
      const { status, stdout, stderr } = await run(panelfleet, args);
      assert.equal(status, 0, stderr);
      assert.doesNotMatch(stderr, /cannot tell|nearest/);
      await assertFound(simulator, jsonLines(stdout));
    });

    test(`is found by a site's search on ${medium}`, async (t) => {
      const simulator = await startSimulator(t, chains(medium));
      const site = await startSite(t, {
        url: (await startBroker(t)).url,
        inventory: 'id,profile,address\n',
        config: { ...simulator.config, inventory_editable: true, timeouts: { reply: '1s' } },
      });
      const search = { find_panels: { addresses: addressesOf(simulator) } };
      const [{ found, outcome }] = await site.command(search, 100_000);
      assert.equal(outcome, 'OK');
      assert.ok(found.every((each) => !each.other_profiles));
      await assertFound(
        simulator,
        found.map(({ row }) => row),
      );
    });
  }

  test('is found at id 2 or 3 too, when the first ids are silent', async (t) => {
    const panels = profiles.map(({ name: profile }, n) => ({
      profile,
      medium: 'serial',
      monitor_id: 2 + (n % 2),
    }));
    const simulator = await startSimulator(t, panels);
    const { stdout } = await run(panelfleet, ['probe', '--json', ...addressesOf(simulator)]);
    await assertFound(simulator, jsonLines(stdout));
  });

  test('a panel that asks for a PIN is named among others, and sent none', async (t) => {
    const simulator = await startSimulator(t, [
      { id: 'locked', profile: 'samsung-mdc', pin: '1234' },
      { id: 'open', profile: 'samsung-mdc' },
    ]);
    const addresses = addressesOf(simulator);
    const named = new RegExp(`${addresses[0]}: it is a samsung-mdc, but the panel asks for a PIN`);
    const { stderr } = await run(panelfleet, ['probe', '--ids', 0, ...addresses]);
    assert.match(stderr, named);
    const site = await startSite(t, {
      url: (await startBroker(t)).url,
      inventory: 'id,profile,address\n',
      config: { ...simulator.config, inventory_editable: true },
    });
    const [{ found, detail }] = await site.command({ find_panels: { addresses, monitor_id: 0 } });
    assert.deepEqual([found.length, named.test(detail)], [1, true]);
    assert.equal((await simulator.inspect('locked')).wrong_pins, 0);
  });
});
