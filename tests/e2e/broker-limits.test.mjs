// Brokers that refuse, limit and disconnect.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { copyFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen, startBroker } from '../support/broker.mjs';
import { seesMetric, startConsoleWith } from '../support/central.mjs';
import { Console } from '../support/console.mjs';
import { startMqttRelay } from '../support/mqtt-relay.mjs';
import {
  atEnd,
  jsonLines,
  panelfleet,
  run,
  start,
  temporaryFolder,
  until,
} from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { Site } from '../support/site.mjs';

const count = (text, part) => text.split(part).length - 1;
const faultsOf = (health) => (health.broker_faults ?? []).join('\n');

/** The test's own client goes straight to `broker`, whatever `mqtt` says. */
async function prepareSite(t, broker, mqtt = {}, panels = 1) {
  const ids = Array.from({ length: panels }, (_, i) => `p${i}`);
  const { inventory, config } = await startSimulator(
    t,
    ids.map((id) => ({ id, profile: 'iiyama-classic' })),
  );
  const poll = { status: '10s', health: '60s' };
  const site = await Site.prepare(t, {
    url: broker.url,
    inventory,
    config: { ...config, poll, mqtt },
  });
  await site.connect();
  return Object.assign(site, { ids });
}

async function startSite(...options) {
  const site = await prepareSite(...options);
  site.startAgent();
  await site.status('online');
  await site.state('p0');
  return site;
}

const seesFault = (site, pattern, timeout) =>
  site.listener.sees(site.topic('health'), (health) => pattern.test(faultsOf(health)), timeout);

test('the agent and the console come back after a DISCONNECT', async (t) => {
  const broker = await startBroker(t);
  const relay = await startMqttRelay(t, broker);
  const site = await startSite(t, broker, { url: relay.url });
  const web = await startConsoleWith(t, { url: relay.url });
  await seesMetric(web, 'agent_up{site="hq"} 1');
  await sleep(1000); // Until both are idle, since a publish would show them the loss.

  relay.disconnectAll(0x8b);
  for (const program of [web.program, site.agent]) {
    await program.prints(/it ended the connection \(server shutting down\)/, 5000);
    await until('a new connection', () => count(program.stderr, 'connected to the broker') === 2);
  }
  await site.status('online');
  assert.equal((await site.set('p0', { volume: 5 })).outcome, 'OK');
  await site.agent.stop();
  await seesMetric(web, 'agent_up{site="hq"} 0');
});

test('what an ACL refuses is named, kept, and sent once it is allowed', async (t) => {
  const acl = join(temporaryFolder(t), 'acl');
  const open = 'topic #\nuser agent\ntopic #\n';
  writeFileSync(acl, `${open}topic deny +/hq/event\ntopic deny +/hq/panel/p1/state\n`);
  const broker = await startBroker(t, { settings: [`acl_file ${acl}`] });
  const site = await startSite(t, broker, { username: 'agent' }, 2);
  for (const volume of [1, 2, 3]) assert.equal((await site.set('p1', { volume })).outcome, 'OK');
  await seesFault(site, /refused to publish to panelfleet\/hq\/event.* \(not authorized\)/);
  assert.match((await site.cli('status')).stderr, /site hq: .*refused to publish to panelfleet/);
  const web = await startConsoleWith(t, { url: broker.url });
  await seesMetric(web, 'agent_fault{site="hq",fault="broker"} 1');
  const { events } = await site.query({ events: {} });

  writeFileSync(acl, open);
  broker.program.child.kill('SIGHUP');
  await site.state('p1', ({ settings }) => settings?.volume === 3, 40_000);
  await site.event(({ seq }) => seq === events.at(-1).seq);
  assert.deepEqual(
    site.listener
      .all(site.topic('event'))
      .slice(0, events.length)
      .map(({ seq }) => seq),
    events.map(({ seq }) => seq),
  );
  await seesFault(site, /^$/);
  assert.equal(count(site.agent.stderr, 'connected to the broker'), 1);
});

test('an ACL without the binary topics holds up none of the JSON', async (t) => {
  const acl = join(temporaryFolder(t), 'acl');
  writeFileSync(acl, 'topic panelfleet/#\n');
  const broker = await startBroker(t, { settings: [`acl_file ${acl}`] });
  const site = await startSite(t, broker, {}, 100);
  // More events than the agent reads from its database at once.
  for (const volume of [1, 2, 3]) await site.command({ target: { all: true }, set: { volume } });
  await site.event(({ seq }) => seq === '500');
  await seesFault(site, /publish to panelfleet-pb\/hq\/\S+ and \d+ more topics/);
  assert.equal((await site.cli('set', 'p0', 'volume=4')).status, 0);
});

for (const [setting, says] of Object.entries({
  max_packet_size: /panelfleet\/hq\/profile\/.* over the broker's limit of 4096 bytes/,
  message_size_limit: /panelfleet\/hq\/profile\/.* too large for the broker/,
})) {
  test(`a site works with ${setting} 4096, and names what it cannot send`, async (t) => {
    const broker = await startBroker(t, { settings: [`${setting} 4096`] });
    const site = await startSite(t, broker);
    await seesFault(site, says);
    assert.match(site.agent.stderr, says);
    const { status, stderr } = await site.cli('set', 'p0', 'volume=1');
    assert.equal(status, 0, stderr);
    for (let volume = 2; volume <= 30; volume++) await site.set('p0', { volume });

    const history = await site.cli('history', 'p0', '--json', '--all');
    if (setting === 'max_packet_size') {
      const commands = jsonLines(history.stdout).filter(({ kind }) => kind === 'COMMAND');
      assert.equal(commands.length, 30, history.stderr);
    } else {
      // This limit is not in CONNACK, so no page can be cut to it.
      assert.match(history.stderr, /answer is too large for the broker/);
    }
    assert.equal(count(site.agent.stderr, 'connected to the broker'), 1);
  });
}

test('200 panels come online quickly through a Receive Maximum of 2', async (t) => {
  const broker = await startBroker(t, { settings: ['max_inflight_messages 2'] });
  const site = await prepareSite(t, broker, {}, 200);
  site.startAgent();
  // Past the Receive Maximum, Paho took half a minute.
  const online = (id) => site.listener.latest.get(site.topic(`panel/${id}/state`))?.json.power;
  await until('every state', () => site.ids.every(online), 15_000);
});

test('a Server Keep Alive is kept', async (t) => {
  const broker = await startBroker(t);
  const relay = await startMqttRelay(t, broker, { connack: { serverKeepAlive: 2 } });
  const web = await startConsoleWith(t, { url: relay.url });
  await seesMetric(web, 'broker_connected{} 1');
  await sleep(7000);
  const times = [...relay.connections[0].packetTimes, performance.now()];
  const longestSilence = Math.max(...times.slice(1).map((time, i) => time - times[i]));
  assert.ok(longestSilence < 3000, `${longestSilence} ms`);
});

for (const [setting, says] of Object.entries({
  'max_qos 0': /takes only QoS 0/,
  'retain_available false': /keeps no retained messages/,
})) {
  test(`a site takes commands with ${setting}, and says what it lacks`, async (t) => {
    const broker = await startBroker(t, { settings: [setting] });
    const site = await startSite(t, broker);
    await site.listener.publish(site.topic('panel/p0/set/volume'), '9', { qos: 0 });
    await site.state('p0', ({ settings }) => settings?.volume === 9);
    await seesFault(site, says);
    await site.agent.stop('SIGKILL');
    await site.status('offline');
  });
}

test('MQTT does not go through an HTTP proxy, and webhooks still do', async (t) => {
  const requests = [];
  const proxy = createServer((client) => {
    client.on('error', () => {});
    client.once('data', (head) => {
      requests.push(head.toString().split('\r')[0]);
      client.destroy();
    });
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  atEnd(t, () => proxy.close());
  const address = `http://127.0.0.1:${proxy.address().port}`;
  const env = { http_proxy: address, https_proxy: address, no_proxy: '' };

  const site = await prepareSite(t, await startBroker(t));
  start(t, panelfleet, ['agent', '--config', site.configFile], { env });
  await site.status('online', 10_000);
  assert.equal((await run(panelfleet, ['status', '--config', site.configFile], { env })).status, 0);

  const heartbeat_url = `http://heartbeat.localhost:${proxy.address().port}/ping`;
  const web = await Console.prepare(t, site.url, { notify: { heartbeat_url } });
  await Object.assign(web, { env }).start();
  await until('a heartbeat', () => requests.length > 0, 70_000);
  assert.deepEqual(new Set(requests), new Set([`GET ${heartbeat_url} HTTP/1.1`]));
});

test('client_id names the agent, and no client with its config takes its place', async (t) => {
  const broker = await startBroker(t, { settings: ['clientid_prefixes sign'] });
  const relay = await startMqttRelay(t, broker);
  const { inventory, config } = await startSimulator(t, [{ id: 'a', profile: 'iiyama-classic' }]);
  const mqtt = { client_id: 'sign-HQ' };
  const site = await Site.prepare(t, { url: relay.url, inventory, config: { ...config, mqtt } });
  site.listener = await listen(t, broker.url, { clientId: 'sign-test' });
  site.startAgent();
  await site.status('online');

  assert.equal((await site.cli('status')).status, 0);
  assert.equal((await site.cli('status', '--client-id', 'sign-anna')).status, 0);
  const web = await startConsoleWith(t, { url: relay.url, client_id: 'sign-console' });
  await seesMetric(web, 'agent_up{site="hq"} 1');
  assert.match(
    relay.connections.map(({ clientId }) => clientId).join(' '),
    /^sign-HQ sign-HQ-[0-9a-f]{8} sign-anna sign-console$/,
  );
});

test('after a power cut, no late will says that a running site is offline', async (t) => {
  const broker = await startBroker(t);
  const relay = await startMqttRelay(t, broker);
  const site = await startSite(t, broker, { url: relay.url });
  await site.event(() => true); // The database has been written.
  const statuses = () => site.listener.messages.filter(({ topic }) => topic.endsWith('/status'));
  relay.cutAll();
  await site.agent.stop('SIGKILL');
  site.startAgent();

  // The broker would give up on the old connection only after 15 s.
  await until('the old connection to end', () => relay.connections[0].far.closed, 8000);
  await until('the new run', () => statuses().length === 3);
  assert.equal((await site.set('p0', { volume: 5 })).outcome, 'OK');
  assert.deepEqual(
    statuses().map(({ text }) => text),
    ['online', 'offline', 'online'],
  );
});

test('an agent and its clone become rivals, and both stay connected', async (t) => {
  const broker = await startBroker(t);
  const site = await startSite(t, broker);
  await site.agent.stop();
  const clone = await prepareSite(t, broker);
  copyFileSync(site.database, clone.database);
  const agents = [site.startAgent(), clone.startAgent()];

  for (const agent of agents) await agent.prints(/another agent, on .* has the site name hq too/);
  const losses = () => agents.map((agent) => count(agent.stderr, 'lost the broker'));
  const settled = losses();
  assert.ok(settled[0] + settled[1] > 0, 'they began with one id');
  await sleep(6000);
  assert.deepEqual(losses(), settled);
  await site.status('online');
});
