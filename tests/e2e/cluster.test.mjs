// Past one machine: several brokers, several agents, and the shipped NATS cluster.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen, startBroker } from '../support/broker.mjs';
import { seesMetric, startConsoleWith } from '../support/central.mjs';
import { startCluster } from '../support/cluster.mjs';
import { jsonLines, until } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { Site } from '../support/site.mjs';

const patience = 90_000;

async function startAgent(t, name, mqtt, id = 'a') {
  const simulator = await startSimulator(t, [{ id, profile: 'iiyama-classic' }]);
  const config = { ...simulator.config, mqtt };
  const site = await Site.prepare(t, { name, inventory: simulator.inventory, config });
  site.startAgent();
  return Object.assign(site, { simulator });
}

test('two agents and the console outlive the NATS node that they use', async (t) => {
  const { nodes, mqtt: login, listenAt } = await startCluster(t);
  const mqtt = { ...login, url: nodes.map(({ url }) => url) };
  const listener = await listenAt(nodes[2], 'panelfleet/#');
  const sites = [await startAgent(t, 'hq', mqtt), await startAgent(t, 'depot', mqtt)];
  const page = await startConsoleWith(t, mqtt);
  const programs = [page.program, ...sites.map(({ agent }) => agent)];

  async function setThroughConsole(site, volume) {
    const json = { commands: { [site.name]: { target: { all: true }, set: { volume } } } };
    const send = async () => jsonLines((await page.request('/api/commands', { json })).body)[0];
    // A command that comes before the agent is back goes nowhere, and has to be given again.
    const works = async () =>
      (await Promise.race([send().catch(() => {}), sleep(3000)]))?.outcome === 'OK';
    await until(() => `a command to work:\n${site.agent.output}`, works, patience);
    assert.equal((await site.simulator.inspect('a')).values.volume, volume);
  }

  for (const site of sites) {
    site.listener = listener;
    await seesMetric(page, `panel_up{site="${site.name}",panel="a"} 1`, patience);
    await setThroughConsole(site, 1);
    await site.event(({ name, value }) => name === 'volume' && value === 1);
  }
  for (const { output } of programs) {
    assert.equal(
      output.match(/(?<=connected to the broker at ).*/g).at(-1),
      `${nodes[0].url} (MQTT 3.1.1)`,
    );
  }

  await nodes[0].program.stop('SIGKILL');
  for (const { simulator } of sites) await simulator.change('a', { source: 'vga' });
  await t.test('commands work again', async () => {
    for (const site of sites) await setThroughConsole(site, 2);
  });

  for (const site of sites) {
    await site.event(({ name, value }) => name === 'volume' && value === 2, patience);
    await site.event(({ value }) => value === 'vga', patience);
    const { events } = await site.query({ events: {} });
    assert.ok(events.some(({ value }) => value === 'vga'));
    const heard = () => new Set(listener.all(site.topic('event')).map(({ seq }) => seq));
    const missing = () => events.filter(({ seq }) => !heard().has(seq));
    await until(
      () => JSON.stringify(missing()),
      () => missing().length === 0,
      patience,
    );
    await seesMetric(page, `agent_up{site="${site.name}"} 1`);
  }
  // A new client goes by what is retained, which may lag behind what was passed on.
  let listed;
  await until(
    () => `a new client to see both sites online:\n${listed.stderr}${sites[0].agent.output}`,
    async () => (listed = await sites[0].cli('status')).status === 0,
    patience,
  );
});

test('an agent fails over along its URLs, and comes round to the first again', async (t) => {
  const brokers = [await startBroker(t), await startBroker(t)];
  const site = await startAgent(t, 'hq', { url: brokers.map(({ url }) => url) });
  async function worksAt({ url }, volume) {
    site.listener = await listen(t, url);
    await site.status('online');
    assert.equal((await site.set('a', { volume })).outcome, 'OK');
  }

  await worksAt(brokers[0], 1);
  await brokers[0].stop('SIGKILL');
  await worksAt(brokers[1], 2);
  await brokers[0].start();
  await brokers[1].stop('SIGKILL');
  await worksAt(brokers[0], 3);
});

test('two agents with one site name say so, and do not flap', async (t) => {
  const { url } = await startBroker(t);
  const listener = await listen(t, url);
  const first = await startAgent(t, 'hq', { url });
  await listener.sees('panelfleet/hq/status');
  const second = await startAgent(t, 'hq', { url }, 'b');

  for (const { agent } of [first, second]) await agent.prints(/another agent/i);
  await listener.sees('panelfleet/hq/health', ({ rival }) => rival);
  const { stdout, stderr } = await first.cli('status');
  assert.match(stdout + stderr, /another agent/);
  for (const { agent } of [first, second]) assert.doesNotMatch(agent.output, /lost the broker/);

  await second.agent.stop();
  await listener.sees('panelfleet/hq/health', ({ rival }) => !rival);
  await listener.sees('panelfleet/hq/status', (status) => status === 'online');
});
