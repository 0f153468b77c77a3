import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { isDeepStrictEqual } from 'node:util';
import { listen, startBroker } from '../support/broker.mjs';
import {
  discover,
  payloadFor,
  profiles as builtIn,
  earlierDevices,
  statesOf,
} from '../support/home-assistant.mjs';
import { temporaryFolder, until } from '../support/program.mjs';
import { openNow, store } from '../support/schedules.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';

const profiles = builtIn.map(({ name }) => name);
const configTopic = (object, site = 'hq') =>
  `homeassistant/device/panelfleet_${site}/${object}/config`;

const known = (state) => ![undefined, 'unknown', 'unavailable'].includes(state);

/** A site of simulated panels, and a client that hears what Home Assistant would. */
async function startHome(t, panels, { broker, name, folder, boot = '15s' } = {}) {
  broker ??= await startBroker(t);
  const simulator = await startSimulator(t, panels, { flags: folder && ['--profiles', folder] });
  const config = {
    ...simulator.config,
    profiles: folder,
    home_assistant: { enabled: true },
    poll: { settings: '10s' },
    timeouts: { boot },
    alerts: { unreachable_after: '1s' },
  };
  const site = await startSite(t, {
    url: broker.url,
    inventory: simulator.inventory,
    config,
    name,
  });
  // In this order, a device's retained states come before the device.
  const ha = await listen(t, broker.url, { filter: ['panelfleet/#', 'homeassistant/#'] });

  async function entities(object, test = (config) => config.components) {
    await ha.sees(configTopic(object, name), test, 60_000);
    return discover(ha.latest.get(configTopic(object, name)));
  }

  /** Waits until entities show `wanted`, a text or `known` by key, and returns what all show. */
  async function shows(object, wanted) {
    let states;
    let heard;
    const what = () => `${JSON.stringify(wanted)} in ${JSON.stringify(states)}`;
    const matches = async () => {
      if (heard === ha.messages.length) return false;
      heard = ha.messages.length;
      states = await statesOf(await entities(object), ha.latest);
      return Object.entries(wanted).every(([key, state]) =>
        state === known ? known(states[key]?.state) : states[key]?.state === state,
      );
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
    const isFor = (name) => (key) => key.split('-')[1] === name;
    const ready = ({ device, components = {} }) =>
      (!has('model') || device?.model) &&
      (!has('temperatures_c') || components['sensor-temperature_1']) &&
      settings
        .filter(({ name, optional, readable }) => optional && readable && name !== 'temperatures_c')
        .every(({ name }) => Object.keys(components).some(isFor(name)));
    const all = await entities(object, ready);
    const byKey = Object.fromEntries(all.map((entity) => [entity.key, entity]));

    const enabled = all.filter((entity) => entity.enabled_by_default).map(({ key }) => key);
    assert.deepEqual(enabled.filter((key) => !key.startsWith('sensor-temperature_')).sort(), [
      'binary_sensor-connectivity',
      'binary_sensor-in-maintenance',
      'binary_sensor-on-hold',
      'binary_sensor-problem',
      'button-release',
      'number-volume',
      'select-source-labelled',
      ...(has('co2_ppm') ? ['sensor-co2_ppm'] : []),
      'sensor-last-failure',
      'sensor-next-switch',
      ...(has('operating_hours') ? ['sensor-operating_hours'] : []),
      'sensor-schedule-name',
      ...(has('mute') ? ['switch-mute'] : []),
      'switch-power',
    ]);
    for (const { name, type, needs_force: needsForce, readable, on_demand: onDemand } of settings) {
      const hidden = needsForce || onDemand || (['RECORD', 'TEXT'].includes(type) && !readable);
      const present = Object.keys(byKey).some(isFor(name));
      if (name !== 'temperatures_c') assert.equal(present, !hidden, `${id} ${name}`);
    }
    const { readable } = settings.find(({ name }) => name === 'power');
    assert.equal(byKey['switch-power'].optimistic, readable ? undefined : true, id);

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
    // Some readings are unknown from when the panel goes off until they are next polled.
    const readings = enabled.filter((key) => !/^(button-release|sensor-next-switch)$/.test(key));
    await shows(object, {
      ...Object.fromEntries(readings.map((key) => [key, known])),
      'binary_sensor-connectivity': 'ON',
      'binary_sensor-problem': 'OFF',
      ...(has('model') && { 'sensor-model': values.model }),
    });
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

test('an upgrade keeps every unique id, command topic and option', async (t) => {
  const ids = Object.keys(earlierDevices);
  const home = await startHome(
    t,
    ids.map((id) => ({ id, profile: id })),
  );
  await home.site.agent.stop();
  for (const id of ids) {
    await home.ha.publish(configTopic(`panel-${id}`), earlierDevices[id], { retain: true });
    await home.ha.sees(configTopic(`panel-${id}`), (c) => !c.components['button-release']);
  }
  home.site.startAgent();
  for (const id of ids) {
    const now = await home.entities(`panel-${id}`, (c) => c.components['button-release']);
    const promised = (entity) => [entity?.unique_id, entity?.command_topic, entity?.options];
    for (const [key, entity] of Object.entries(earlierDevices[id].components)) {
      const [unique, topic, options] = promised(now.find((each) => each.key === key));
      const kept = entity.options?.filter((option) => options?.includes(option));
      assert.deepEqual([unique, topic, kept], promised(entity));
    }
  }
});

test('the agent takes what each kind of disabled entity sends', async (t) => {
  const { simulator, entities, shows, operate } = await startHome(t, [
    { id: 'a', profile: 'benq-st' },
    { id: 'qx', profile: 'neovo-qx' },
  ]);
  const all = await entities('panel-a');
  const entity = (key) => all.find((candidate) => candidate.key === key);
  for (const [key, value] of [
    ['switch-mute', 'ON'],
    ['switch-mute', 'OFF'],
    ['number-contrast', '0'],
    ['select-remote_lock', 'locked'],
    ['select-source-labelled', 'HDMI 2'],
  ]) {
    assert.equal((await operate('a', entity(key), value)).outcome, 'OK', key);
    await shows('panel-a', { [key]: value });
  }
  assert.equal((await operate('a', entity('select-key'), 'menu')).outcome, 'OK');
  assert.equal((await operate('a', entity('button-key-exit'))).outcome, 'OK');
  assert.deepEqual(await simulator.sets('a', 'key'), ['menu', 'exit']);
  assert.deepEqual(await simulator.sets('a', 'source'), ['hdmi2']);
  assert.equal((await operate('a', entity('button-reboot'))).outcome, 'OK');
  assert.equal(entity('switch-wake_on_lan').name, 'Wake-on-LAN');
  assert.ok(entity('select-aspect_ratio-labelled').options.includes('16:9'));

  const ofQx = await entities('panel-qx');
  for (const name of ['Volume step: Up', 'Hot key: 10']) {
    const button = ofQx.find((candidate) => candidate.name === name);
    assert.equal((await operate('qx', button)).outcome, 'OK', name);
  }
  assert.deepEqual(await simulator.sets('qx', 'hot_key'), [10]);
});

test('schedules, holds, maintenance and silence show, and a button ends them', async (t) => {
  const home = await startHome(t, [{ id: 'a', profile: 'iiyama-classic' }]);
  const { site, simulator, entities, shows, operate } = home;
  const target = { all: true };
  await site.state('a');
  await shows('panel-a', { 'sensor-schedule-name': 'No schedule', 'binary_sensor-on-hold': 'OFF' });
  await store(site, openNow());
  await site.command({ put_policy: { name: 'quiet', target, set: { volume: 3 } } });
  const { next_switch: next } = await site.state('a', (state) => state.next_switch);
  await shows('panel-a', { 'sensor-schedule-name': 'hours', 'sensor-next-switch': next.at });

  await site.set('a', { volume: 9 });
  let states = await shows('panel-a', { 'binary_sensor-on-hold': 'ON' });
  assert.deepEqual(states['binary_sensor-on-hold'].attributes.settings, ['volume']);

  await simulator.change('a', { temperatures_c: [80] });
  states = await shows('panel-a', { 'binary_sensor-problem': 'ON' });
  assert.deepEqual(states['binary_sensor-problem'].attributes.unsilenced, ['OVERHEAT']);
  for (const [command, unsilenced] of [
    [{ silence: {} }, []],
    [{ silence: { alerts: ['OVERHEAT'] } }, []],
    [{ silence: { alerts: ['NO_SIGNAL'] } }, ['OVERHEAT']],
    [{ maintenance: {} }, []],
  ]) {
    await site.command({ target, ...command });
    await home.ha.sees(site.topic('panel/a/state'), ({ maintenance, silenced }) =>
      isDeepStrictEqual(maintenance ?? silenced, command.maintenance ?? command.silence),
    );
    states = await shows('panel-a', {});
    assert.deepEqual(states['binary_sensor-problem'].attributes.unsilenced, unsilenced);
  }
  assert.equal(states['binary_sensor-in-maintenance'].state, 'ON');

  await site.set('a', { power: 'off' });
  const resume = (await entities('panel-a')).find(({ name }) => name === 'Resume schedule');
  assert.equal((await operate('a', resume)).outcome, 'OK');
  await shows('panel-a', {
    'binary_sensor-on-hold': 'OFF',
    'binary_sensor-in-maintenance': 'OFF',
    'switch-power': 'ON',
    'number-volume': '3',
  });
});

test('a failed wake shows with its remedy', async (t) => {
  const panel = { id: 'a', profile: 'iiyama-classic', faults: { when_off: 'NEVER_WAKES' } };
  const { site, simulator, shows } = await startHome(t, [panel], { boot: '3s' });
  await site.state('a');
  await shows('panel-a', { 'sensor-last-failure': 'No failure' });
  await site.set('a', { power: 'off' });
  await site.state('a', ({ link }) => link === 'ASLEEP');
  const wake = await site.set('a', { power: 'on' });
  assert.equal(wake.outcome, 'UNREACHABLE');
  await shows('panel-a', { 'sensor-last-failure': wake.detail.slice(0, 255).trim() });

  await simulator.change('a', { power: 'on' });
  await site.state('a');
  const { detail } = await site.set('a', { power: 'off' });
  const states = await shows('panel-a', {
    'binary_sensor-problem': 'ON',
    'sensor-last-failure': detail.slice(0, 255).trim(),
  });
  const failure = states['sensor-last-failure'].attributes;
  assert.deepEqual([failure.outcome, failure.detail], ['REFUSED', detail]);
  assert.match(states['binary_sensor-problem'].attributes.advice.CANNOT_WAKE, /Wake-on-LAN/);
  await site.set('a', { volume: 4 });
  await shows('panel-a', { 'sensor-last-failure': 'No failure' });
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

  for (const [key, shown] of [
    ['select-fan', ['(none)', '90', 'on']],
    ['select-fan-labelled', ['(None)', '90', 'On']],
  ]) {
    const select = (await home.entities('panel-a')).find((entity) => entity.key === key);
    assert.deepEqual(select.options, shown);
    for (const option of select.options) {
      assert.equal((await home.operate('a', select, option)).outcome, 'OK', option);
      await home.shows('panel-a', { [key]: option });
    }
  }
});

test('asleep, offline and odd readings show as what they are', async (t) => {
  const sleeper = { id: 'a', profile: 'iiyama-classic', faults: { when_off: 'NEEDS_WAKE_ON_LAN' } };
  const others = profiles.map((profile) => ({ id: profile, profile }));
  const home = await startHome(t, [sleeper, ...others]);
  const { site, simulator, ha, entities, shows, operate } = home;
  const all = await entities('panel-a');
  const power = all.find(({ key }) => key === 'switch-power');

  await site.state('a', ({ source }) => source);
  await operate('a', power, 'OFF');
  await site.state('a', ({ link }) => link === 'ASLEEP');
  await shows('panel-a', {
    'switch-power': 'OFF',
    'binary_sensor-problem': 'OFF',
    'select-source': 'hdmi1',
    'select-source-labelled': 'HDMI 1',
  });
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
  // A removed panel's state is cleared before its device goes, and is then no JSON at all.
  for (const empty of [{}, undefined]) {
    for (const { state } of Object.values(await statesOf(all, stateOf(empty)))) {
      assert.equal(state, 'unknown');
    }
  }

  await simulator.fault(null, { silent: true });
  for (const { id } of others) {
    const shown = await shows(`panel-${id}`, {
      'switch-power': 'unknown',
      'number-volume': 'unavailable',
      'binary_sensor-connectivity': 'OFF',
      'binary_sensor-problem': 'ON',
    });
    const { advice, ...alerts } = shown['binary_sensor-problem'].attributes;
    assert.deepEqual(alerts, { alerts: ['UNREACHABLE'], unsilenced: ['UNREACHABLE'] });
    assert.deepEqual(Object.keys(advice), ['UNREACHABLE']);
    assert.match(advice.UNREACHABLE, /^It is unreachable\. Check its plug/);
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
