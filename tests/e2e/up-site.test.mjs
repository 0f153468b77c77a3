// `up` as a real site: its login, its config, and the recipes of docs/guides/up.md.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import {
  appendFileSync,
  copyFileSync,
  existsSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { connect, createServer } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { listen } from '../support/broker.mjs';
import { shipped } from '../support/central.mjs';
import { password } from '../support/console.mjs';
import { Page } from '../support/manual.mjs';
import {
  atEnd,
  freePort,
  jsonLines,
  panelfleet,
  root,
  run,
  start,
  temporaryFolder,
  until,
} from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { anyPorts, machine } from '../support/up.mjs';

/** The shell blocks of one section of the manual. */
const recipe = (heading) => new Page('guides/up.md').blocks('sh', heading);

function accepts(port, host) {
  const socket = connect(port, host);
  return once(socket, 'connect').then(
    () => socket.destroy() && true,
    () => false,
  );
}

/** Adds the simulator's panels to a site through a console, and returns the result. */
async function putPanels(web, site, { panels }) {
  const put_panels = panels.map(({ id, profile, address }) => ({ id, profile, address }));
  const { body } = await web.request('/api/commands', {
    json: { commands: { [site]: { put_panels } } },
  });
  return jsonLines(body)[0];
}

test('an empty site takes panels, and keeps them through a bad row and a restart', async (t) => {
  const user = machine(t);
  const simulator = await startSimulator(t, [{ id: 'gate', profile: 'iiyama-classic' }]);
  const flags = ['--real', '--wake-on-lan', simulator.config.wake_on_lan.address, ...anyPorts];
  const { program, web, listener } = await user.up(flags);
  await until('the site', async () =>
    (await web.request('/metrics')).body.includes('agent_up{site="local"} 1'),
  );
  assert.equal((await putPanels(web, 'local', simulator)).outcome, 'OK');
  await listener.sees('panelfleet/local/panel/gate/state', ({ link }) => link === 'ONLINE');
  await program.stop();

  appendFileSync(join(user.data, 'panels.csv'), 'broken,row\n');
  const config = join(user.home, 'mine.yaml');
  writeFileSync(config, 'inventory_editable: no\n');
  const again = await user.up([...flags, '--config', config]);
  assert.match(again.program.stdout, /with 1 panel\./);
  await again.listener.sees('panelfleet/local/panel/gate/state', ({ link }) => link === 'ONLINE');
  await until('the site', async () =>
    (await again.web.request('/metrics')).body.includes('agent_up{site="local"} 1'),
  );
  assert.equal((await putPanels(again.web, 'local', simulator)).outcome, 'REFUSED');
});

test('off loopback it needs a login, and its users are found without a flag', async (t) => {
  const user = machine(t);
  const flags = [
    '--real',
    '--listen',
    '0.0.0.0',
    '--data',
    join(user.home, 'my data'),
    ...anyPorts,
  ];
  const { program, web, setupLink, port } = await user.up(flags);
  assert.match(program.stdout, /site local, with 0 panels/);
  assert.ok(existsSync(join(user.home, 'my data/panels.csv')));
  assert.equal(await accepts(port, '127.0.0.2'), false, 'the broker stays on loopback');

  web.url = web.url.replace('127.0.0.1', '127.0.0.2');
  assert.equal((await web.request('/api/commands', { json: {} })).status, 401);
  assert.equal((await web.request('/', { headers: { host: hostname() } })).status, 200);
  const setUp = (token) => web.request('/api/setup', { json: { user: 'ada', password, token } });
  assert.equal((await setUp()).status, 403);
  assert.equal((await setUp(setupLink.split('=')[1])).status, 200);

  assert.equal((await user.users(['add', 'vic', '--role', 'viewer'], password)).status, 0);
  assert.equal((await user.users(['list'])).stdout, 'admin     ada\nviewer    vic\n');
  await program.stop();
  const again = await user.up(flags);
  assert.equal(again.setupLink, undefined);
  assert.ok(await again.web.signIn('vic'));
});

test('a user who is added before the first start turns logins on', async (t) => {
  const user = machine(t);
  assert.equal((await user.users(['add', 'ada', '--role', 'admin'], password)).status, 0);
  const { web } = await user.up(['--real', ...anyPorts]);
  assert.equal((await web.request('/metrics')).status, 401);
  assert.equal((await web.request('/metrics', { headers: await web.signIn('ada') })).status, 200);
});

test('the recipes for other machines', async (t) => {
  const user = machine(t);
  const config = join(user.home, 'mine.yaml');
  writeFileSync(config, 'home_assistant:\n  enabled: true\n');
  const flags = ['--config', config, ...anyPorts];
  let up = await user.up(flags);

  const [cwd, etc, port] = [temporaryFolder(t), temporaryFolder(t), await freePort()];
  const url = `mqtts://127.0.0.2:${port}`;
  /** Runs a block with only its paths, host and port replaced, and without root and systemd. */
  const follow = async (block) => {
    const script = block
      .replace(/sudo |-g panelfleet |systemctl .*/g, '')
      .replace('panelfleet-broker', shipped('panelfleet-broker'))
      .replace('/var/lib/panelfleet-up', user.data)
      .replace('screens.example.org', `--port ${port} 127.0.0.2`)
      .replace('/etc/panelfleet', etc);
    const reloads = () => up.program.stderr.split(/logins of other machines|cannot reach/).length;
    const before = reloads();
    const { status, stderr } = await run('bash', ['-ec', script], { cwd });
    assert.equal(status, 0, stderr);
    if (block.includes('--up')) await until('`up` to notice', () => reloads() > before);
  };
  const loginOf = (username) => ({
    username,
    password: readFileSync(join(cwd, username, 'password'), 'utf8').trim(),
    ca: readFileSync(join(cwd, username, 'ca.crt')),
    // Node.js would check a loopback address against the name `localhost`.
    checkServerIdentity: (_, { subjectaltname }) => assert.match(subjectaltname, /127.0.0.2/),
    protocolVersion: 5,
    reconnectPeriod: 0,
    filter: '#',
  });
  const [init] = recipe('Letting other machines reach the broker');

  await t.test('a port that is taken leaves the site running', async () => {
    const squatter = createServer().listen(port, '127.0.0.1');
    atEnd(t, () => squatter.close());
    await follow(init);
    await up.program.prints(/other machines cannot reach the broker[^]*Address already in use/);
    await until(
      'the site',
      async () => (await user.cli('set', 'lobby-1', 'volume=5')).status === 0,
    );
    await once(squatter.close(), 'close');
    await follow(init);
  });

  await t.test('Home Assistant finds and switches panels, and can do no more', async (t) => {
    await follow(recipe('Home Assistant')[0]);
    const ha = await listen(t, url, loginOf('ha'));
    await ha.sees('homeassistant/device/panelfleet_demo/panel-lobby-1/config');
    await ha.publish('panelfleet/demo/panel/lobby-1/set/volume', '7');
    await ha.sees('panelfleet/demo/result', ({ outcome }) => outcome === 'OK');
    await assert.rejects(ha.publish('panelfleet/demo/command', {}), /Not authorized/);
  });

  await t.test('nobody gets in without a login', async (t) => {
    for (const wrong of [{ username: undefined, password: undefined }, { password: 'a guess' }]) {
      await assert.rejects(listen(t, url, { ...loginOf('ha'), ...wrong }), /Not authorized/);
    }
  });

  await t.test('a second site appears in the console, also after a restart', async (t) => {
    for (const block of recipe('A second site')) await follow(block);
    const simulator = await startSimulator(t, [{ id: 'gate', profile: 'iiyama-classic' }]);
    const file = join(etc, 'panelfleet.yaml');
    writeFileSync(file, readFileSync(file, 'utf8').replaceAll('/var/lib/panelfleet', etc));
    appendFileSync(file, `wake_on_lan: ${JSON.stringify(simulator.config.wake_on_lan)}\n`);
    copyFileSync(join(root, 'deploy/etc/panels.csv'), join(etc, 'panels.csv'));
    start(t, panelfleet, ['agent', '--config', file]);

    const shows = (sample) =>
      until(sample, async () => (await up.web.request('/metrics')).body.includes(sample), 60_000);
    await shows('agent_up{site="depot"} 1');
    assert.equal((await putPanels(up.web, 'depot', simulator)).outcome, 'OK');
    await shows('panel_power_on{site="depot",panel="gate"} 1');
    const json = { commands: { depot: { target: { all: true }, set: { power: 'off' } } } };
    assert.match((await up.web.request('/api/commands', { json })).body, /"outcome":"OK"/);

    const depot = await listen(t, url, loginOf('site-depot'));
    await assert.rejects(
      depot.publish('panelfleet/demo/panel/lobby-1/set/power', 'OFF'),
      /Not authorized/,
    );

    await up.program.stop();
    up = await user.up(flags);
    assert.ok(up.program.stdout.includes(url));
    await shows('panel_power_on{site="depot",panel="gate"} 0');
  });

  await t.test('access can be taken away, and the port closed', async (t) => {
    const { client } = await listen(t, url, loginOf('ha'));
    await follow('panelfleet-broker --up /var/lib/panelfleet-up remove ha');
    await until('Home Assistant to be dropped', () => !client.connected);
    await assert.rejects(listen(t, url, loginOf('ha')), /Not authorized/);

    rmSync(join(user.data, 'remote'), { recursive: true });
    await until('the port to close', async () => !(await accepts(port, '127.0.0.2')));
  });
});
