// An MQTT client plays Home Assistant's part. tests/real-home-assistant runs the real one.
import assert from 'node:assert/strict';
import { listen, startBroker } from '../support/broker.mjs';
import { Shell, adapt, testGuide } from '../support/manual.mjs';
import { startSimulator } from '../support/simulator.mjs';

testGuide('guides/home-assistant.md', async (t, guide) => {
  const { url, port } = await startBroker(t);
  const client = await listen(t, url, { filter: '#' });
  const simulator = await startSimulator(t, [{ id: 'a', profile: 'samsung-mdc', tags: ['lobby'] }]);
  const shell = new Shell(t);
  shell.save('panels.csv', simulator.inventory);
  const startAgent = (section) => {
    const keys = { site: 'hq', inventory: 'panels.csv', mqtt: { url }, ...simulator.config };
    const lines = Object.entries(keys).map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`);
    shell.save('hq.yaml', lines.join('') + section);
    return shell.start('panelfleet agent --config hq.yaml');
  };

  const section = guide.block('yaml', 'home_assistant:');
  await simulator.change('a', { power: 'off' });
  const agent = startAgent(section);
  const device = 'homeassistant/device/panelfleet_hq/panel-a/config';
  const names = Object.values((await client.sees(device)).components).map(({ name }) => name);
  const [table] = guide.text.match(/(?<=\| Attributes \|\n.*\n)(\|.*\n)+/);
  const listed = table.match(/(?<=^\| )[^|]+(?= \|)/gm).flatMap((cell) => cell.split(', '));
  const missing = listed.filter((name) => !names.includes(name));
  assert.deepEqual(missing, ['CO₂'], 'this panel has all but that sensor');

  const action = guide.block('yaml', 'action: mqtt.publish');
  await client.sees('panelfleet/hq/status', (status) => status === 'online');
  await client.publish(action.match(/topic: (.*)/)[1], action.match(/payload: "(.*)"/)[1]);
  await client.sees('panelfleet/hq/result', ({ values }) => values?.power === 'ON');

  await agent.stop();
  await client.sees('panelfleet/hq/status', (status) => status === 'offline');
  startAgent(adapt(section, { true: 'false' }));
  await client.sees('panelfleet/hq/status', (status) => status === 'online');
  assert.notEqual(client.latest.get(device).text, '');
  const clear = adapt(guide.block('sh'), { mosquitto_sub: `mosquitto_sub -p ${port}` });
  assert.match(await shell.run(clear, { status: 27 }), /Timed out/);
  await client.sees(device, (payload) => payload === '');
});
