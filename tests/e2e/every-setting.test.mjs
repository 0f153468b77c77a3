// Drives every setting and choice of every profile over MQTT. Each setting has a panel of its own,
// so that they run side by side however slow the line.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isDeepStrictEqual } from 'node:util';
import { startBroker } from '../support/broker.mjs';
import { jsonLines, panelfleet, run } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';

const neverReported = ['wifi', 'cvi2', 'card_dvi'];
const timer = {
  enabled: true,
  days: ['sun'],
  on_at: '13:13',
  off_at: '23:00',
  source: 'hdmi2',
};

function valuesFor({ name, type, min, max, options }) {
  if (name === 'power') return ['OFF', 'ON', ...(options.includes('standby') ? ['STANDBY'] : [])];
  if (name === 'volume_limits') return [{ min, max, switch_on: 13 }];
  if (name === 'hot_keys_enabled') return [[1, 4, 10], []];
  if (name.startsWith('timer_')) return [timer, { enabled: false }];
  // The clock runs, and a month may be short.
  if (name === 'clock_day') return [min, 28];
  // The power key comes last, since it switches the panel off.
  if (type === 'CHOICE') return [...options].reverse();
  return { NUMBER: [min, max], SWITCH: [true, false], ACTION: [true] }[type];
}

async function checkGet(site, simulator, id, { name }) {
  const before = (await simulator.inspect(id)).values[name];
  const result = await site.get(id, name);
  const after = (await simulator.inspect(id)).values[name];
  assert.equal(result.outcome, 'OK', result.detail);
  const read = result.values[name];
  assert.notEqual(read, undefined);
  if (name === 'co2_ppm' || name === 'temperatures_c') {
    const [[sensor], [truth]] = [[read].flat(), [after].flat()];
    assert.ok(Math.abs(sensor - truth) < truth / 5, `${read} has drifted far from ${after}`);
  } else if (!isDeepStrictEqual(read, before)) {
    assert.deepEqual(read, after);
  }
}

async function checkSet(site, simulator, id, setting, value) {
  const { name, readable, needs_force: force } = setting;
  const result = await site.set(id, { [name]: value }, { force: force || value === 'STANDBY' });
  // A minute may end between the set and its read-back.
  if (name.startsWith('clock_') && result.outcome === 'MISMATCH') return false;
  assert.equal(result.outcome, 'OK', `${JSON.stringify(value)}: ${result.detail}`);
  if (value !== 'STANDBY') {
    assert.equal(result.verified, readable && !neverReported.includes(value), `${value} verified`);
    assert.deepEqual(result.values[name], value);
  }
  const truth = await simulator.inspect(id);
  const last = truth.sets.findLast((set) => set.name === name)?.value;
  assert.deepEqual(last, value);
  return true;
}

test('every setting of every profile', { concurrency: true }, async (t) => {
  const profiles = jsonLines((await run(panelfleet, ['profiles', '--json'])).stdout);
  assert.equal(profiles.length, 11);
  const cases = profiles.flatMap(({ name: profile, settings }) =>
    settings.map((setting) => ({
      id: `${profile}-${setting.name}`,
      profile,
      setting,
    })),
  );
  const simulator = await startSimulator(
    t,
    cases.map(({ id, profile }) => ({ id, profile })),
  );
  const site = await startSite(t, {
    url: (await startBroker(t)).url,
    inventory: simulator.inventory,
    config: {
      ...simulator.config,
      poll: { status: '1m', health: '1m' },
      timeouts: { reply: '5s' },
    },
  });

  const drive = async ({ id, setting }) => {
    await site.state(id);
    if (setting.readable) await checkGet(site, simulator, id, setting);
    for (const value of setting.writable ? valuesFor(setting) : []) {
      const attempt = () => checkSet(site, simulator, id, setting, value);
      assert.ok((await attempt()) || (await attempt()), `${value} does not hold`);
    }
  };
  await Promise.all(cases.map((each) => t.test(each.id, () => drive(each))));

  const dropped = (await simulator.request({})).filter((panel) => panel.dropped_packets > 0);
  assert.deepEqual(dropped, []);
});
