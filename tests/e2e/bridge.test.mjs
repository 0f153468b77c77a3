// A site on its own broker, bridged to the central one by the shipped set-up.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { test } from 'node:test';
import { listen } from '../support/broker.mjs';
import { Centre } from '../support/central.mjs';
import { atEnd, panelfleet, run, until } from '../support/program.mjs';
import { openNow, store } from '../support/schedules.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';

/** The network between the two brokers. Its `ports` lead to those of the centre. */
async function startLink(t, centrePorts) {
  const sockets = new Set();
  let up = true;
  const switchTo = (state) => () => {
    up = state;
    for (const socket of sockets) socket.destroy();
  };
  const link = { ports: {}, cut: switchTo(false), mend: switchTo(true) };
  for (const [name, port] of Object.entries(centrePorts)) {
    const server = createServer((near) => {
      sockets.add(near.on('error', () => {}));
      if (!up) return;
      const far = connect(port, '127.0.0.1');
      sockets.add(far.on('error', () => {}));
      near.pipe(far).pipe(near);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    atEnd(t, () => server.close());
    link.ports[name] = server.address().port;
  }
  atEnd(t, link.cut);
  return link;
}

async function startBridgedSite(t, morePanels = []) {
  const centre = await Centre.prepare(t);
  const hq = await centre.addSite('hq', '--bridged');
  const olga = await centre.addUser('olga', 'operator');
  const automation = await centre.addUser('ha', 'home-automation');
  const viewer = await centre.addUser('vic', 'viewer');
  await centre.broker.start();
  const link = await startLink(t, centre.broker.ports);
  const local = await hq.startBridge(link.ports);
  const simulator = await startSimulator(t, [
    { id: 'a', profile: 'iiyama-classic', tags: ['x'] },
    ...morePanels,
  ]);
  const config = { ...simulator.config, home_assistant: { enabled: true } };
  const site = await startSite(t, { url: local.url, inventory: simulator.inventory, config });
  const remote = await olga.listen();
  await remote.sees('panelfleet/hq/status', (status) => status === 'online');
  await remote.sees('panelfleet/hq/panel/a/state', ({ power }) => power === 'ON');
  const cli = (...args) => run(panelfleet, [...args, '--config', olga.configFile]);
  return { link, local, simulator, site, remote, automation, viewer, cli };
}

test('everything crosses a bridge', async (t) => {
  const { site, remote, automation, cli } = await startBridgedSite(t);
  assert.equal((await cli('set', 'a', 'volume=7')).status, 0);
  assert.match((await cli('history', 'a')).stdout, /volume/);
  await remote.publish('panelfleet/all/tag/x/set/power', 'OFF');
  await remote.sees('panelfleet/hq/panel/a/state', ({ power }) => power === 'OFF');
  for (const topic of ['health', 'profile/iiyama-classic', 'panel/a/info', 'event', 'result']) {
    for (const base of ['panelfleet', 'panelfleet-pb']) await remote.sees(`${base}/hq/${topic}`);
  }

  const ha = await automation.listen();
  const device = 'homeassistant/device/panelfleet_hq/agent/config';
  await ha.sees(device);
  ha.latest.delete(device);
  await ha.publish('homeassistant/status', 'online');
  await ha.sees(device);

  await site.agent.stop('SIGKILL');
  await remote.sees('panelfleet/hq/status', (status) => status === 'offline');
});

test('a policy crosses a bridge; a viewer may try one out, and change nothing', async (t) => {
  const { simulator, site, remote, automation, viewer, cli } = await startBridgedSite(t);
  const put = 'policy put --name quiet --all --set volume=3'.split(' ');
  for (const login of [viewer, automation]) {
    const as = (...args) => run(panelfleet, [...args, '--config', login.configFile]);
    const tried = await as(...put, '--dry-run');
    assert.equal(tried.stdout, 'hq: would store quiet\n1 gets volume=3 now\n', tried.stderr);
    for (const args of [put, ['maintenance', 'a'], ['silence', 'a'], ['release', 'a']]) {
      const { status, stderr } = await as(...args);
      assert.match(stderr, /not authori[sz]ed|refused/i);
      assert.equal(status, 1);
    }
  }
  assert.deepEqual(site.listener.all(site.topic('command')), []);

  assert.equal((await cli(...put)).status, 0);
  await simulator.sees('a', ({ values }) => values.volume === 3);
  const topics = ['panelfleet/hq/policy/quiet', 'panelfleet-pb/hq/policy/quiet'];
  for (const topic of topics) await remote.sees(topic);
  assert.equal((await cli('policy', 'delete', 'quiet')).status, 0);
  await remote.sees(topics[0], (payload) => payload === '');
});

test('a cut bridge shows, loses no event and replays no command', async (t) => {
  const { link, local, simulator, site, remote, cli } = await startBridgedSite(t);
  const firstHeard = Number((await site.query({ events: {} })).events.at(-1).seq) + 1;
  await remote.publish('panelfleet/hq/panel/a/set/power', 'OFF', { retain: true });

  link.cut();
  await remote.sees('panelfleet/hq/status', (status) => status === 0);
  const refused = await cli('set', 'a', 'power=off');
  assert.equal(refused.status, 1);
  assert.match(refused.stdout + refused.stderr, /offline/);
  const off = { target: { all: true }, set: { power: 'off' } };
  for (const retain of [false, true]) {
    await remote.publish('panelfleet/hq/command', off, { retain });
    await remote.publish('panelfleet/all/tag/x/set/power', 'OFF', { retain });
  }

  // The site goes on by itself, also across a restart of its broker.
  for (const volume of [1, 2, 3]) assert.equal((await site.set('a', { volume })).outcome, 'OK');
  await site.event(({ name, value }) => name === 'volume' && value === 3);
  const statuses = site.listener.messages.filter(({ topic }) => topic === site.topic('status'));
  assert.ok(statuses.every(({ text }) => text === 'online'));
  await local.stop();
  site.listener.latest.clear();
  await local.start();
  // Meanwhile the bridge's attempt to connect hangs, and the agent's messages pile up on it.
  await site.agent.prints(/lost the broker[^]*connected to the broker/);
  await site.status('online');
  for (let i = 0; i < 30; ++i) await site.get('a', 'power');

  link.mend();
  await remote.sees('panelfleet/hq/status', (status) => status === 'online', 60_000);
  await remote.sees('panelfleet/hq/panel/a/state', ({ settings }) => settings.volume === 3);
  const { events } = await site.query({ events: { after_seq: firstHeard - 1 } });
  const heard = () => new Set(remote.all('panelfleet/hq/event').map(({ seq }) => seq));
  assert.ok(events.length >= 6);
  await until('every event', () => events.every(({ seq }) => heard().has(seq)), 60_000);

  assert.equal((await cli('set', 'a', 'volume=4')).status, 0);
  assert.deepEqual(await simulator.sets('a', 'power'), []);
});

test('the centre comes to match the site', async (t) => {
  const more = ['b', 'c'].map((id) => ({ id, profile: 'iiyama-classic' }));
  const { link, simulator, site, remote, automation } = await startBridgedSite(t, more);
  const ha = await automation.listen();
  const device = (id) => `homeassistant/device/panelfleet_hq/panel-${id}/config`;
  const isEmpty = (payload) => payload === '';
  for (const id of ['a', 'b', 'c']) await ha.sees(device(id), (c) => c.components);

  // The role that can begin a hold can end it.
  await store(site, openNow());
  await ha.publish('panelfleet/hq/panel/a/set/power', 'OFF');
  await ha.sees('panelfleet/hq/panel/a/state', ({ hold }) => hold);
  await ha.publish('panelfleet/hq/panel/a/set/release', 'true');
  await ha.sees('panelfleet/hq/panel/a/state', ({ hold, power }) => !hold && power === 'ON');

  // As Home Assistant does when its user deletes a device, here once all announcements are over.
  await site.state('a', (state) => state.serial_number && state.temperatures_c);
  await ha.sees(device('a'), (c) => c.device.serial_number && c.components['sensor-temperature_1']);
  const local = await listen(t, site.url, { filter: 'homeassistant/#' });
  for (let deletion = 0; deletion < 2; ++deletion) {
    const before = ha.all(device('a')).length;
    await ha.publish(device('a'), '', { retain: true });
    await until('the device', () =>
      ha
        .all(device('a'))
        .slice(before + 1)
        .some(Boolean),
    );
  }

  await site.command({ put_policy: { name: 'p', target: { all: true }, set: { volume: 3 } } });
  await remote.sees('panelfleet/hq/policy/p');
  async function removeWhileCut(ids, meanwhile) {
    link.cut();
    await remote.sees('panelfleet/hq/status', (status) => status === 0);
    const rows = new RegExp(`^[${ids}],.*\n`, 'gm');
    writeFileSync(site.inventoryFile, simulator.inventory.replace(rows, ''));
    await local.sees(device(ids.at(-1)), isEmpty);
    await meanwhile();
    link.mend();
    await ha.sees(device(ids.at(-1)), isEmpty, 60_000);
  }
  await removeWhileCut('b', async () => {
    await site.command({ delete_schedule: 'hours' });
    await site.command({ delete_policy: 'p' });
  });
  await remote.sees('panelfleet/hq/status', (status) => status === 'online', 60_000);
  // This agent is away when the link returns, and the next has never known the panel.
  const agentReturns = async () => {
    await remote.sees('panelfleet/hq/status', (status) => status === 'offline', 60_000);
    site.startAgent();
  };
  await Promise.all([removeWhileCut('bc', () => site.agent.stop()), agentReturns()]);

  const gone = /panel[/-][bc]\/|schedule\/|policy\//;
  const left = (listener) =>
    [...listener.latest.values()]
      .filter(({ topic, text }) => gone.test(topic) && text)
      .map(({ topic }) => topic);
  const copies = await listen(t, site.url, { filter: site.topic('centre/#') });
  await copies.sees(site.topic('centre/panelfleet/hq/panel/a/info'));
  const all = () => [...left(ha), ...left(copies)];
  await until(all, () => all().length === 0);
  assert.equal(ha.latest.get('panelfleet/hq/panel/a/state').json.panel, 'a');
  assert.ok(ha.all('panelfleet/hq/panel/a/info').every(Boolean));
});
