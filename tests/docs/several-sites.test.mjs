// Folders stand in for each machine's /etc, and the test starts what systemd would.
import assert from 'node:assert/strict';
import { appendFileSync, copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startBroker } from '../support/broker.mjs';
import { Centre, Login, movePorts, shipped } from '../support/central.mjs';
import { Shell, adapt, testGuide } from '../support/manual.mjs';
import { temporaryFolder } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';

const withoutRoot = (block) => block.replace(/^systemctl .*|-g panelfleet |-o mosquitto /gm, '');

/** The /etc of a site's machine, as the package leaves it, with one panel in its inventory. */
async function siteMachine(t, panel) {
  const etc = temporaryFolder(t);
  for (const folder of ['panelfleet', 'mosquitto/conf.d']) {
    mkdirSync(join(etc, folder), { recursive: true });
  }
  const simulator = await startSimulator(t, [{ id: panel, profile: 'iiyama-classic' }]);
  writeFileSync(join(etc, 'panelfleet/panels.csv'), simulator.inventory);
  return { etc, simulator };
}

function startAgent(shell, { etc, simulator }, replacements = {}) {
  const file = join(etc, 'panelfleet/panelfleet.yaml');
  const config = adapt(readFileSync(file, 'utf8'), { '/var/lib/panelfleet': etc, ...replacements });
  writeFileSync(file, config);
  appendFileSync(file, `wake_on_lan: ${JSON.stringify(simulator.config.wake_on_lan)}\n`);
  shell.start(`panelfleet agent --config ${file}`);
}

testGuide('guides/several-sites.md', async (t, guide) => {
  const centre = await Centre.prepare(t);
  const alice = await centre.addUser('alice', 'operator');
  await centre.broker.start();
  const fleet = await alice.listen();
  const shell = Object.assign(new Shell(t, { MOSQUITTO_ETC: centre.etc }), { cwd: centre.etc });

  const addSite = async (name) => {
    const block = withoutRoot(guide.block('sh', `add-site ${name}`));
    await shell.run(adapt(block, { 'panelfleet-broker': shipped('panelfleet-broker') }));
    await centre.reload();
    return new Login(centre, `site-${name}`);
  };
  const install = (name, { etc }) =>
    shell.run(adapt(withoutRoot(guide.block('sh', `site-${name}/{`)), { '/etc/': `${etc}/` }));
  const seesOn = async (site, panel) => {
    await fleet.sees(`panelfleet/${site}/status`, (status) => status === 'online');
    await fleet.sees(`panelfleet/${site}/panel/${panel}/state`, ({ power }) => power === 'ON');
  };

  const bremen = await siteMachine(t, 'window');
  const { mqtt } = await addSite('bremen');
  await install('bremen', bremen);
  startAgent(shell, bremen);
  await seesOn('bremen', 'window');
  await fleet.sees('panelfleet/bremen/health', (health) => health.inventory_editable);

  const depot = await siteMachine(t, 'gate');
  await addSite('depot');
  await install('depot', depot);
  const bridge = readFileSync(join(depot.etc, 'mosquitto/conf.d/panelfleet-bridge.conf'), 'utf8');
  const local = await startBroker(t, {
    settings: [adapt(movePorts(bridge, centre.broker.ports), { '/etc/': `${depot.etc}/` })],
  });
  startAgent(shell, depot, { 'mqtt://127.0.0.1:1883': local.url });
  await seesOn('depot', 'gate');

  const printed = await shell.run(guide.block('sh', '--site bremen'));
  assert.match(printed, /^bremen +window /m);
  assert.match(printed, /^depot +gate /m);
  assert.equal((await bremen.simulator.sets('window', 'power')).length, 1);
  assert.deepEqual(await depot.simulator.sets('gate', 'power'), []);

  guide.skip('sh', 'init node-1', 'tests/package/run types it');
  guide.skip('sh', 'restart nats-server', 'tests/package/run types it');
  // tests/e2e/cluster.test.mjs runs the cluster itself.
  copyFileSync(mqtt.ca_file, join(shell.cwd, 'ca.crt'));
  copyFileSync(mqtt.password_file, join(shell.cwd, 'password'));
  shell.save('cluster.yaml', guide.block('yaml', 'mqtts://'));
  await shell.run('panelfleet check cluster.yaml');
});
