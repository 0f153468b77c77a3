// Home Assistant follows restarts, edits of the inventory, its own user, and an upgrade.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { earlierDevices } from '../support/home-assistant.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { Home, uniqueId } from './home.mjs';

test('restarts and changes', async (t) => {
  const panels = ['a', 'b', 'c'].map((id) => ({
    id,
    name: `Screen ${id}`,
    profile: 'iiyama-classic',
  }));
  const edit = (inventory) =>
    inventory.replace(
      /.$/gm,
      (last, at) => last + (at < inventory.indexOf('\n') ? ',location' : ',Foyer'),
    );
  const home = await Home.start(t, panels, { edit });
  const { ha, site, broker, simulator } = home;
  const editInventory = (pattern, text) =>
    writeFileSync(
      site.inventoryFile,
      readFileSync(site.inventoryFile, 'utf8').replace(pattern, text),
    );
  const entityIds = async () =>
    [...(await home.matchesAnnouncements()).values()].map(({ entity_id: id }) => id).sort();
  for (const { id } of panels) await home.shows(id, 'sensor-temperature_1', /^\d/);
  await ha.shows('binary_sensor.panelfleet_hq_connectivity', 'on');
  const atFirst = await entityIds();

  let volume = 20;
  async function works(panel = 'a') {
    await home.matchesAnnouncements();
    await home.act(panel, 'number-volume', 'set_value', { value: ++volume });
    await home.shows(panel, 'number-volume', `${volume}`);
  }

  await t.test('the column location gives the area', async () => {
    assert.equal((await ha.device('a')).area_id, 'foyer');
  });

  await t.test('a restart of Home Assistant', async () => {
    await ha.restart();
    await works();
    assert.deepEqual(await entityIds(), atFirst);
  });

  await t.test('a restart of the agent', async () => {
    await site.agent.stop('SIGKILL');
    await home.shows('a', 'switch-power', 'unavailable');
    site.startAgent();
    await works();
    assert.deepEqual(await entityIds(), atFirst);
  });

  await t.test('a restart of the broker, which forgets everything', async () => {
    // Home Assistant logs an error if it loses the broker before it has sent its birth message.
    await site.listener.sees('homeassistant/status', (status) => status === 'online');
    await broker.stop();
    await home.shows('a', 'switch-power', 'unavailable');
    await simulator.change('a', { volume: 3 });
    await broker.start();
    await home.shows('a', 'number-volume', '3');
    await works();
    assert.deepEqual(await entityIds(), atFirst);
  });

  await t.test('a rename', async () => {
    editInventory('Screen a', 'Café window');
    await ha.until('the new name', async () => (await ha.device('a')).name === 'Café window');
    await works();
    assert.deepEqual(await entityIds(), atFirst);
  });

  await t.test('a device deleted by the user', async () => {
    const gone = [];
    await ha.ask('subscribe_events', { event_type: 'device_registry_updated' }, ({ data }) => {
      if (data.action === 'remove') gone.push(data.device_id);
    });
    const { id } = await ha.device('b');
    await ha.deleteDevice(id);
    await ha.until('its removal', () => gone.includes(id));
    await ha.until('its return', () => ha.device('b'));
    await home.shows('b', 'switch-power', 'on');
    await works('b');
    assert.deepEqual(await entityIds(), atFirst);
  });

  await t.test('a removal', async () => {
    editInventory(/^c,.*\n/m, '');
    await ha.until('the removal', async () => !(await ha.device('c')));
    const left = atFirst.filter((id) => !id.includes('screen_c'));
    assert.deepEqual(await entityIds(), left);
  });

  await t.test('a changed profile', async (t) => {
    const other = await startSimulator(t, [{ id: 'b', profile: 'a6-interactive' }]);
    const power = await home.entity('b', 'switch-power');
    editInventory(
      `iiyama-classic,${simulator.address('b')}`,
      `a6-interactive,${other.address('b')}`,
    );
    await home.entity('b', 'switch-blank');
    const hours = uniqueId('b', 'sensor-operating_hours');
    await ha.until('the old entities to go', async () => !(await ha.entities()).has(hours));
    await works('b');
    assert.equal((await other.inspect('b')).values.volume, volume);
    assert.equal(await home.entity('b', 'switch-power'), power);
  });

  // On a deletion, Home Assistant empties the topic once for each entity, and warns of its own echoes.
  home.assertQuietLog(
    /Error returned from MQTT server|No device components to cleanup for panel-b/,
  );
});

test('an upgrade keeps every entity, and the automations that use them', async (t) => {
  const id = 'benq-st';
  const home = await Home.prepare(t, [{ id, profile: id }]);
  const { ha, site, simulator } = home;
  const topic = `homeassistant/device/panelfleet_hq/panel-${id}/config`;
  await site.listener.publish(topic, earlierDevices[id], { retain: true });
  const released = Object.keys(earlierDevices[id].components);
  await ha.until('the old entities', async () => (await ha.entities()).size === released.length);
  const before = await ha.entities();
  const source = await home.entity(id, 'select-source');
  await ha.post('/api/config/automation/config/old', {
    triggers: { trigger: 'state', entity_id: source, to: 'vga' },
    actions: { action: 'select.select_option', entity_id: source, data: { option: 'hdmi2' } },
  });

  site.startAgent();
  await home.shows(id, 'select-source-labelled', 'HDMI 1');
  const after = await home.matchesAnnouncements();
  for (const [unique, { entity_id, disabled_by }] of before) {
    assert.equal(after.get(unique)?.entity_id, entity_id);
    assert.equal(after.get(unique).disabled_by, disabled_by, unique);
  }
  await simulator.change(id, { source: 'vga' });
  await home.shows(id, 'select-source-labelled', 'HDMI 2');
  home.assertQuietLog();
});
