// Every profile's entities appear, and each kind works.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { profiles } from '../support/home-assistant.mjs';
import { openNow, store } from '../support/schedules.mjs';
import { Home, uniqueId } from './home.mjs';

test('every profile in Home Assistant', async (t) => {
  const panels = profiles.map(({ name }) => ({ id: name, profile: name }));
  const home = await Home.start(t, panels, { config: { poll: { settings: '20s' } } });
  const { ha, site, simulator } = home;
  t.diagnostic(`Home Assistant ${ha.config.version}; ${panels.map(({ id }) => id).join(', ')}`);

  await t.test('nothing that discovers or calls out is running', async () => {
    const { components } = await ha.ask('get_config');
    const outgoing = /^(default_config|zeroconf|ssdp|dhcp|analytics|cloud|marketplace|met)$/;
    assert.ok(components.includes('mqtt'));
    assert.deepEqual(
      components.filter((name) => outgoing.test(name)),
      [],
    );
  });

  await t.test('every entity appears, and every reading has a value', async () => {
    const polled = ({ name, settings }) =>
      settings
        .filter((setting) => setting.readable && !setting.on_demand)
        .map((setting) => (setting.name === 'temperatures_c' ? 'temperature_1' : setting.name))
        .map((setting) => new RegExp(`panel-${name}:\\w+-${setting}$`));
    const missing = () => {
      const ids = [...home.announced().keys()];
      return profiles.flatMap(polled).filter((pattern) => !ids.some((id) => pattern.test(id)));
    };
    await ha.until(missing, () => missing().length === 0);

    const all = [...(await home.matchesAnnouncements()).values()];
    const disabled = all.filter((entity) => entity.disabled_by);
    await ha.enable(disabled.map((entity) => entity.entity_id));
    const entities = await home.matchesAnnouncements();
    assert.ok([...entities.values()].every((entity) => !entity.disabled_by));
    t.diagnostic(`${entities.size} entities, of which ${disabled.length} were disabled`);

    const readings = profiles.flatMap(polled).map(({ source }) => source.replace('$', '(-|$)'));
    const isReading = new RegExp(readings.join('|'));
    const unknown = () =>
      [...entities.values()]
        .filter(({ unique_id: id }) => isReading.test(id))
        .map(({ entity_id: id }) => id)
        .filter((id) => /^(unknown|unavailable)$/.test(ha.states.get(id)?.state ?? 'unknown'));
    await ha.until(unknown, () => unknown().length === 0);
    const { issues } = await ha.ask('repairs/list_issues');
    assert.deepEqual(
      issues.filter(({ domain }) => domain === 'mqtt'),
      [],
    );
    home.assertQuietLog();
  });

  async function workControls({ name: id, settings }) {
    const has = (name) => settings.find((setting) => setting.name === name);
    const arrives = (name, value) => simulator.sees(id, ({ values }) => values[name] === value);

    await home.act(id, 'number-volume', 'set_value', { value: 17 });
    await arrives('volume', 17);
    await home.shows(id, 'number-volume', '17');

    const { options, option_labels: labels } = has('source');
    const [first, other] = [/^hdmi1$/, /^(hdmi2|vga)$/].map((pattern) =>
      options.findIndex((option) => pattern.test(option)),
    );
    await home.act(id, 'select-source-labelled', 'select_option', { option: labels[other] });
    await arrives('source', options[other]);
    await home.shows(id, 'select-source-labelled', labels[other]);
    await home.shows(id, 'select-source', options[other]);
    await home.act(id, 'select-source', 'select_option', { option: options[first] });
    await arrives('source', 'hdmi1');
    await home.shows(id, 'select-source-labelled', 'HDMI 1');

    if (has('mute')?.readable) {
      await home.act(id, 'switch-mute', 'turn_on');
      await arrives('mute', true);
      await home.shows(id, 'switch-mute', 'on');
    }
    if (has('key')?.options.includes('menu')) {
      await home.act(id, 'button-key-menu', 'press');
      await simulator.sees(id, ({ sets }) => sets.some(({ value }) => value === 'menu'));
    }
    if (has('auto_adjust')) {
      await home.act(id, 'button-auto_adjust', 'press');
      await simulator.sees(id, ({ sets }) => sets.some(({ name }) => name === 'auto_adjust'));
    }
    for (const power of ['off', 'on']) {
      await home.act(id, 'switch-power', `turn_${power}`);
      await simulator.sees(id, ({ values }) => (values.power === 'ON') === (power === 'on'));
      await site.state(id, (state) => state.power === power.toUpperCase());
      await home.shows(id, 'switch-power', power);
    }
    await home.shows(id, 'sensor-last-failure', 'No failure');
  }
  await t.test('each kind of control changes the panel, and comes back', async () => {
    await Promise.all(profiles.map(workControls));
  });

  await t.test('assumed power is marked, and Off works on a panel lit by hand', async () => {
    for (const { name: id, settings } of profiles) {
      const { readable } = settings.find(({ name }) => name === 'power');
      const { assumed_state: assumed = false } = await home.shows(id, 'switch-power', 'on');
      assert.equal(assumed, !readable, id);
      if (readable) continue;
      await site.set(id, { power: 'off' });
      await home.shows(id, 'switch-power', 'off');
      await simulator.change(id, { power: 'on' });
      await home.act(id, 'switch-power', 'turn_off');
      await simulator.sees(id, ({ values }) => values.power !== 'ON', 60_000);
    }
  });

  await t.test('a schedule, a hold and maintenance show, and the button ends them', async () => {
    const id = 'benq-st';
    await home.shows(id, 'sensor-schedule-name', 'No schedule');
    await store(site, openNow());
    await home.shows(id, 'sensor-schedule-name', 'hours');
    const { next_switch: next } = await site.state(id, (state) => state.next_switch);
    const coming = await home.shows(id, 'sensor-next-switch', next.at.replace('Z', '+00:00'));
    assert.equal(coming.power, 'OFF');

    await home.act(id, 'switch-power', 'turn_off');
    assert.equal((await home.shows(id, 'binary_sensor-on-hold', 'on')).power, 'OFF');
    await site.command({ target: { panels: [id] }, maintenance: { note: 'new bracket' } });
    assert.equal((await home.shows(id, 'binary_sensor-in-maintenance', 'on')).note, 'new bracket');

    await home.act(id, 'button-release', 'press');
    await home.shows(id, 'binary_sensor-on-hold', 'off');
    await home.shows(id, 'binary_sensor-in-maintenance', 'off');
    await home.shows(id, 'switch-power', 'on');
  });
  home.assertQuietLog();
});

test('a panel that sleeps, fails to wake, or lacks a sensor', async (t) => {
  const panels = [
    { id: 'sleeper', profile: 'iiyama-classic', faults: { when_off: 'NEVER_WAKES' } },
    { id: 'plain', profile: 'benq-rp', faults: { refuse_optional: true } },
  ];
  const home = await Home.start(t, panels, { config: { timeouts: { boot: '3s' } } });
  const { ha, site, simulator } = home;

  await home.shows('sleeper', 'select-source-labelled', 'HDMI 1');
  await home.act('sleeper', 'switch-power', 'turn_off');
  await site.state('sleeper', ({ link }) => link === 'ASLEEP');
  await ha.restart();
  await home.shows('sleeper', 'switch-power', 'off');
  await home.shows('sleeper', 'select-source-labelled', 'HDMI 1');

  await home.act('sleeper', 'switch-power', 'turn_on');
  const failure = await home.shows('sleeper', 'sensor-last-failure', /wake/i);
  assert.equal(failure.outcome, 'UNREACHABLE');
  await simulator.change('sleeper', { power: 'on' });
  await home.shows('sleeper', 'switch-power', 'on');
  const problem = await home.shows('sleeper', 'binary_sensor-problem', 'on');
  assert.match(problem.advice.CANNOT_WAKE, /Enable Wake-on-LAN/);
  await home.act('sleeper', 'switch-power', 'turn_off');
  assert.equal((await home.shows('sleeper', 'sensor-last-failure', /force/)).outcome, 'REFUSED');

  const entities = await home.matchesAnnouncements();
  assert.ok(entities.has(uniqueId('plain', 'switch-power')));
  assert.deepEqual(
    [...entities.keys()].filter((id) => /co2|clock_/.test(id)),
    [],
  );
  home.assertQuietLog();
});
