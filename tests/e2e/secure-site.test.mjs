// The agent, the console and the operator's commands on the shipped central broker.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { listen } from '../support/broker.mjs';
import { Centre, seesMetric, startConsoleWith } from '../support/central.mjs';
import { panelfleet, run } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { Site } from '../support/site.mjs';

const lobby = { id: 'lobby', profile: 'iiyama-classic', tags: ['lobby'] };
const switchOff = (login, options) =>
  run(panelfleet, ['set', 'lobby', 'power=off', '--config', login.configFile], options);

async function startAgent(t, login, config = {}) {
  const simulator = await startSimulator(t, [lobby]);
  const site = await Site.prepare(t, {
    url: login.mqtt.url,
    inventory: simulator.inventory,
    config: { ...simulator.config, mqtt: login.mqtt, ...config },
  });
  await site.connect(login.options);
  site.startAgent('--trace');
  await site.state('lobby');
  await site.status('online');
  return { site, simulator };
}

for (const flags of [[], ['--certificate']]) {
  test(`a site works by host name with ${flags[0] ?? 'passwords'}`, async (t) => {
    const centre = await Centre.prepare(t, 'localhost');
    const hq = await centre.addSite('hq', ...flags);
    const olga = await centre.addUser('olga', 'operator', ...flags);
    const automation = await centre.addUser('ha', 'home-automation');
    await centre.broker.start();
    const { site, simulator } = await startAgent(t, hq, { home_assistant: { enabled: true } });

    writeFileSync(join(hq.folder, 'panels.csv'), simulator.inventory);
    const checked = await run(panelfleet, ['check', hq.configFile]);
    assert.equal(checked.status, 0, checked.stderr);

    const off = await switchOff(olga);
    assert.equal(off.status, 0, off.stderr);
    const page = await startConsoleWith(t, olga.mqtt);
    await seesMetric(page, 'panel_power_on{site="hq",panel="lobby"} 0');

    const ha = await automation.listen();
    await ha.sees('homeassistant/device/panelfleet_hq/panel-lobby/config');
    await ha.publish('panelfleet/hq/panel/lobby/set/power', 'ON');
    await site.state('lobby', ({ power }) => power === 'ON');

    assert.doesNotMatch(site.agent.output, /refused to/);
    if (flags.length > 0) return;
    const logs = site.agent.output + page.program.output + off.stdout + off.stderr;
    assert.ok(!logs.includes(hq.password) && !logs.includes(olga.password));
  });
}

test('a stranger, a viewer and another site cannot switch a panel', async (t) => {
  const centre = await Centre.prepare(t);
  const hq = await centre.addSite('hq');
  const depot = await centre.addSite('depot');
  const viewer = await centre.addUser('vic', 'viewer');
  await centre.broker.start();
  const { site, simulator } = await startAgent(t, hq);

  const command = { target: { all: true }, set: { power: 'off' } };
  // Command{target: {tags: "lobby"}, set: {"power": "off"}}
  const binary = Buffer.from('120712056c6f6262791a0e0a05706f77657212051a036f6666', 'hex');
  const stranger = listen(t, hq.mqtt.url, { ca: hq.options.ca, reconnectPeriod: 0 });
  await assert.rejects(stranger, /Connection refused: Not authorized/);
  for (const login of [viewer, depot]) {
    // On MQTT 3.1.1 the broker acknowledges what it drops.
    const client = await login.listen({ protocolVersion: 4 });
    for (const name of ['hq', 'all']) {
      await client.publish(`panelfleet/${name}/command`, command);
      await client.publish(`panelfleet-pb/${name}/command`, binary);
      await client.publish(`panelfleet/${name}/tag/lobby/set`, command.set);
      await client.publish(`panelfleet/${name}/panel/lobby/set/power`, 'OFF');
    }
  }
  const refused = await switchOff(viewer);
  assert.equal(refused.status, 1);
  assert.match(refused.stdout + refused.stderr, /not authori[sz]ed/);
  const history = await run(panelfleet, ['history', 'lobby', '--config', viewer.configFile]);
  assert.match(history.stdout, /ONLINE/);

  // The broker keeps order, so anything that it let through would have come before this.
  assert.equal((await site.get('lobby', 'power')).values.power, 'ON');
  assert.deepEqual(await simulator.sets('lobby', 'power'), []);
  await site.listener.publish('panelfleet-pb/hq/command', binary);
  await site.state('lobby', ({ power }) => power === 'OFF');
});

test('a password can come from the environment', async (t) => {
  const centre = await Centre.prepare(t);
  const hq = await centre.addSite('hq');
  await centre.broker.start();
  const env = { PANELFLEET_MQTT_PASSWORD: hq.password };
  const { site } = await startAgent(t, hq);
  site.configure({ mqtt: { password_file: undefined } });
  const { status, stderr } = await run(panelfleet, ['status', '--config', site.configFile], {
    env,
  });
  assert.equal(status, 0, stderr);
});

test('each wrong credential is named by the agent, the console and a command', async (t) => {
  const [centre, elsewhere] = [await Centre.prepare(t), await Centre.prepare(t)];
  const { mqtt, folder } = await centre.addSite('hq');
  const { mqtt: certified } = await centre.addSite('depot', '--certificate');
  const { mqtt: foreign } = await elsewhere.addSite('depot', '--certificate');
  await centre.broker.start();
  const { inventory, config } = await startSimulator(t, [lobby]);
  const secret = 'not-the-password';
  writeFileSync(join(folder, 'wrong'), secret);

  const { cert_file, key_file, ca_file } = foreign;
  for (const [wrong, message] of [
    [{ ...mqtt, password_file: join(folder, 'wrong') }, /not authorised as .site-hq.*password/],
    [{ ...mqtt, ca_file }, /certificate is not trusted.*ca_file/],
    [{ ...mqtt, url: mqtt.url.replace('127.0.0.1', 'localhost') }, /not for localhost/],
    [{ ...certified, cert_file, key_file }, /refused the client certificate/],
    [{ ...mqtt, url: certified.url }, /requires a client certificate/],
  ]) {
    await t.test(message.source, async (t) => {
      const site = await Site.prepare(t, { inventory, config: { ...config, mqtt: wrong } });
      const programs = [site.startAgent(), (await startConsoleWith(t, wrong)).program];
      const { status, stderr } = await site.cli('status');
      assert.equal(status, 1);
      assert.match(stderr, message);
      for (const program of programs) await program.prints(message);
      assert.ok(![stderr, ...programs.map(({ output }) => output)].join().includes(secret));
    });
  }
});
