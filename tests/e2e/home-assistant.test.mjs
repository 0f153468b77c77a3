import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { listen, startBroker } from '../support/broker.mjs';
import { discover, payloadFor, statesOf } from '../support/home-assistant.mjs';
import { temporaryFolder, until } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';

const profiles = 'benq-rp benq-st neovo-qx a6-interactive iiyama-classic iiyama-modern'.split(' ');
const configTopic = (object, site = 'hq') =>
  `homeassistant/device/panelfleet_${site}/${object}/config`;

/** A site of simulated panels, and a client that hears what Home Assistant would. */
async function startHome(t, panels, { broker, name, folder } = {}) {
  broker ??= await startBroker(t);
  const simulator = await startSimulator(t, panels, { flags: folder && ['--profiles', folder] });
  const config = {
    ...simulator.config,
    profiles: folder,
    home_assistant: { enabled: true },
    poll: { settings: '10s' },
    alerts: { unreachable_after: '1s' },
  };
  const site = await startSite(t, {
    url: broker.url,
    inventory: simulator.inventory,
    config,
    name,
  });
  const ha = await listen(t, broker.url, { filter: ['homeassistant/#', 'panelfleet/#'] });

  async function entities(object, test = (config) => config.components) {
    await ha.sees(configTopic(object, name), test, 60_000);
    return discover(ha.latest.get(configTopic(object, name)));
  }

  /** Waits until a device's entities show `wanted`, and returns what they all show. */
  async function shows(object, wanted) {
    let states;
    let heard;
    const what = () => `${JSON.stringify(wanted)} in ${JSON.stringify(states)}`;
    const matches = async () => {
      if (heard === ha.messages.length) return false;
      heard = ha.messages.length;
      states = await statesOf(await entities(object), ha.latest);
      return Object.entries(wanted).every(([key, state]) => states[key]?.state === state);
    };
    await until(what, matches, 60_000);
    return states;
  }

  /** Works an entity as Home Assistant would, and returns the agent's result. */
  async function operate(panel, entity, value) {
    const results = () => ha.all(site.topic('result')).filter((result) => result.panel === panel);
    const before = results().length;
    await ha.publish(entity.command_topic, await payloadFor(entity, value));
    return until(`a result for ${entity.unique_id}`, () => results()[before]);
  }
  return { broker, simulator, site, ha, entities, shows, operate };
}

test('every profile is a valid device whose enabled entities work', async (t) => {
  const panels = profiles.map((profile) => ({ id: profile, profile }));
  const { site, simulator, ha, entities, shows, operate } = await startHome(t, panels);

  async function check(id) {
    const object = `panel-${id}`;
    const { settings } = await ha.sees(site.topic(`profile/${id}`));
    const has = (name) => settings.some((setting) => setting.name === name);
    const ready = ({ device, components }) =>
      device?.model && (!has('temperatures_c') || components['sensor-temperature_1']);
    const all = await entities(object, ready);
    const byKey = Object.fromEntries(all.map((entity) => [entity.key, entity]));

    const enabled = all.filter((entity) => entity.enabled_by_default).map(({ key }) => key);
    assert.deepEqual(enabled.filter((key) => !key.startsWith('sensor-temperature_')).sort(), [
      'binary_sensor-connectivity',
      'binary_sensor-problem',
      'number-volume',
      'select-source',
      ...(has('operating_hours') ? ['sensor-operating_hours'] : []),
      'switch-power',
    ]);
    for (const { name, type, needs_force: needsForce, readable, on_demand: onDemand } of settings) {
      const hidden = needsForce || (['RECORD', 'TEXT'].includes(type) && (!readable || onDemand));
      const present = all.some(({ key }) => key.endsWith(`-${name}`));
      if (name !== 'temperatures_c') assert.equal(present, !hidden, `${id} ${name}`);
    }

    const source = byKey['select-source'].options.find((name) => /^(vga|hdmi2)$/.test(name));
    for (const [key, value] of [
      ['number-volume', '17'],
      ['select-source', source],
      ['switch-power', 'OFF'],
      ['switch-power', 'ON'],
    ]) {
      assert.equal((await operate(id, byKey[key], value)).outcome, 'OK', `${id} ${key}`);
      await shows(object, { [key]: value });
    }
    const { values } = await simulator.inspect(id);
    assert.deepEqual([values.volume, values.source], [17, source]);
    const measured = (state) => state.operating_hours && state.temperatures_c;
    if (has('operating_hours')) await site.state(id, measured, 60_000);
    const states = await shows(object, {
      'binary_sensor-connectivity': 'ON',
      'binary_sensor-problem': 'OFF',
      'sensor-model': values.model,
    });
    for (const key of enabled) assert.doesNotMatch(states[key].state, /unknown|unavailable/, key);
  }
  await Promise.all(profiles.map(check));

  const { device: agent } = await ha.sees(configTopic('agent'));
  for (const id of profiles) {
    assert.equal(
      (await ha.sees(configTopic(`panel-${id}`))).device.via_device,
      agent.identifiers[0],
    );
  }
});

test('the agent takes what each kind of disabled entity sends', async (t) => {
  const { entities, shows, operate } = await startHome(t, [{ id: 'a', profile: 'benq-st' }]);
  const all = await entities('panel-a');
  const entity = (key) => all.find((candidate) => candidate.key === key);
  for (const [key, value] of [
    ['switch-mute', 'ON'],
    ['switch-mute', 'OFF'],
    ['number-contrast', '0'],
    ['select-remote_lock', 'locked'],
  ]) {
    assert.equal((await operate('a', entity(key), value)).outcome, 'OK', key);
    await shows('panel-a', { [key]: value });
  }
  assert.equal((await operate('a', entity('select-key'), 'menu')).outcome, 'OK');
  assert.equal((await operate('a', entity('button-reboot'))).outcome, 'OK');
});

test("a user's profile may have choices that look like other things", async (t) => {
  const folder = temporaryFolder(t);
  const options = ['none', '90', 'on'].map(
    (name, code) => `option { name: "${name}" code: ${code} }`,
  );
  const fan = `name: "fan" type: CHOICE get: "62" set: "61" group: "system" description: "Speed."`;
  const profile = `name: "acme" based_on: "iiyama-classic" setting { ${fan} ${options.join(' ')} }`;
  writeFileSync(join(folder, 'acme.textproto'), profile);
  const home = await startHome(t, [{ id: 'a', profile: 'acme' }], { folder });

  const select = (await home.entities('panel-a')).find(({ key }) => key === 'select-fan');
  assert.deepEqual(select.options, ['(none)', '90', 'on']);
  for (const option of select.options) {
    assert.equal((await home.operate('a', select, option)).outcome, 'OK', option);
    await home.shows('panel-a', { 'select-fan': option });
  }
});

test('asleep, offline and odd readings show as what they are', async (t) => {
  const sleeper = { id: 'a', profile: 'iiyama-classic', faults: { when_off: 'NEEDS_WAKE_ON_LAN' } };
  const others = profiles.map((profile) => ({ id: profile, profile }));
  const home = await startHome(t, [sleeper, ...others]);
  const { site, simulator, ha, entities, shows, operate } = home;
  const all = await entities('panel-a');
  const power = all.find(({ key }) => key === 'switch-power');

  await site.state('a');
  await operate('a', power, 'OFF');
  await site.state('a', ({ link }) => link === 'ASLEEP');
  await shows('panel-a', { 'switch-power': 'OFF', 'binary_sensor-problem': 'OFF' });
  assert.equal((await operate('a', power, 'ON')).outcome, 'OK');
  await shows('panel-a', { 'switch-power': 'ON' });

  // The simulator gives only what its profile lists, so these states are written here.
  const stateOf = (json) => new Map(ha.latest).set(power.state_topic, { json, text: '' });
  const odd = { link: 'ONLINE', power: 'STANDBY', source: 'unknown_99', settings: { volume: 255 } };
  const states = await statesOf(all, stateOf(odd));
  assert.equal(states['switch-power'].state, 'OFF');
  const restarted = await statesOf([power], stateOf({ power: 'ON', power_assumed: true }));
  assert.equal(restarted['switch-power'].state, 'unknown');
  assert.equal(states['select-source'].state, 'unknown');
  assert.equal(states['number-volume'].state, 'unknown');
  for (const { state } of Object.values(await statesOf(all, stateOf({})))) {
    assert.equal(state, 'unknown');
  }

  await simulator.fault(null, { silent: true });
  for (const { id } of others) {
    const shown = await shows(`panel-${id}`, {
      'switch-power': 'unknown',
      'number-volume': 'unavailable',
      'binary_sensor-connectivity': 'OFF',
      'binary_sensor-problem': 'ON',
    });
    assert.deepEqual(shown['binary_sensor-problem'].attributes, { alerts: ['UNREACHABLE'] });
  }

  await shows('agent', { 'binary_sensor-connectivity': 'ON', 'binary_sensor-problem': 'OFF' });
  await site.agent.stop('SIGKILL');
  await shows('panel-a', { 'switch-power': 'unavailable' });
  await shows('agent', { 'binary_sensor-connectivity': 'OFF' });
  await ha.publish(site.topic('status'), '0'); // What a cut bridge leaves.
  await ha.sees(site.topic('status'), (status) => status === 0);
  await shows('panel-a', { 'switch-power': 'unavailable' });
});

test('devices follow the inventory, births and the broker', async (t) => {
  const panels = ['a', 'b', 'c'].map((id) => ({ id, profile: 'iiyama-classic' }));
  const { broker, site, simulator, ha, entities } = await startHome(t, panels);
  const neighbour = await startHome(t, panels.slice(1), { broker, name: 'hq-2' });
  const settled = ({ components }) => components?.['sensor-temperature_1'];
  const ids = [await entities('panel-b', settled), await neighbour.entities('panel-b', settled)]
    .flat()
    .map((entity) => entity.unique_id);
  assert.equal(new Set(ids).size, ids.length);

  await entities('panel-a', settled);
  ha.latest.delete(configTopic('panel-a'));
  await ha.publish('homeassistant/status', 'online');
  await entities('panel-a');

  await broker.stop();
  ha.latest.clear();
  await broker.start();
  await Promise.all(['agent', 'panel-a', 'panel-b', 'panel-c'].map((object) => entities(object)));

  const without = (ids) => simulator.inventory.replace(new RegExp(`^[${ids}],.*\n`, 'gm'), '');
  writeFileSync(site.inventoryFile, without('c'));
  await ha.sees(configTopic('panel-c'), (config) => config === '');

  await site.agent.stop();
  writeFileSync(site.inventoryFile, without('bc').replace('iiyama-classic', 'a6-interactive'));
  site.startAgent();
  await ha.sees(configTopic('panel-b'), (config) => config === '');
  await entities('panel-a', ({ components }) => !components['sensor-operating_hours']);
  const hours = ha.all(configTopic('panel-a')).map((c) => c.components['sensor-operating_hours']);
  assert.deepEqual(hours.findLast(Boolean), { platform: 'sensor' });
  assert.ok(ha.all(configTopic('panel-b', 'hq-2')).every(Boolean));
});
