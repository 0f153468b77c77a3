// Each shipped set-up, added as the manual says to a Mosquitto that is already in use.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { listen } from '../support/broker.mjs';
import { Centre, shipped } from '../support/central.mjs';
import { freePort, run, start, temporaryFolder } from '../support/program.mjs';

const owner = { username: 'owner', password: 'right-horse' };

/** The config of a broker with a password file and two listeners, by how its owner wrote it. */
const layouts = {
  'one password file': (ports, passwords) =>
    `password_file ${passwords}\n` + ports.map((port) => `listener ${port} 127.0.0.1\n`).join(''),
  'settings for each listener': (ports, passwords) =>
    'per_listener_settings true\n' +
    ports.map((port) => `listener ${port} 127.0.0.1\npassword_file ${passwords}\n`).join(''),
};

async function startMosquitto(t, config) {
  const program = start(t, 'mosquitto', ['-c', config]);
  await program.prints(/mosquitto version \S+ running/, 10_000);
  return program;
}

/** Fills `etc` as Debian would, with the owner's settings in `conf.d`. */
async function prepareExisting(t, layout, etc = temporaryFolder(t)) {
  const ports = [await freePort(), await freePort()];
  const passwords = join(etc, 'owner-passwords');
  execFileSync('mosquitto_passwd', ['-c', '-b', passwords, owner.username, owner.password]);
  mkdirSync(join(etc, 'conf.d'));
  writeFileSync(join(etc, 'conf.d/local.conf'), layout(ports, passwords));
  const config = join(etc, 'mosquitto.conf');
  writeFileSync(config, `user ${userInfo().username}\ninclude_dir ${etc}/conf.d\n`);

  async function startAndCheck() {
    const program = await startMosquitto(t, config);
    const opened = [...program.output.matchAll(/listen socket on port (\d+)/g)];
    assert.deepEqual(
      opened.map(([, port]) => Number(port)),
      ports,
    );
    let listener;
    for (const port of ports) {
      const url = `mqtt://127.0.0.1:${port}`;
      await assert.rejects(listen(t, url, { reconnectPeriod: 0 }), /not authori[sz]ed/i);
      listener = await listen(t, url, { ...owner, filter: '#' });
      await listener.publish('heating/hall', String(port));
      await listener.sees('heating/hall', (value) => value === port);
    }
    return listener;
  }

  const script = (...args) =>
    run(shipped('panelfleet-broker'), args, { cwd: etc, env: { MOSQUITTO_ETC: etc } });
  return { etc, ports, script, startAndCheck };
}

for (const [name, layout] of Object.entries(layouts)) {
  test(`one-machine.conf leaves a broker with ${name} as it was`, async (t) => {
    const { etc, startAndCheck } = await prepareExisting(t, layout);
    copyFileSync(shipped('one-machine.conf'), join(etc, 'conf.d/one-machine.conf'));
    await startAndCheck();
  });

  test(`a bridge works from a broker with ${name}, and leaves it as it was`, async (t) => {
    const centre = await Centre.prepare(t);
    const hq = await centre.addSite('hq', '--bridged');
    const olga = await centre.addUser('olga', 'operator');
    await centre.broker.start();
    const { etc, startAndCheck } = await prepareExisting(t, layout);
    writeFileSync(join(etc, 'conf.d/panelfleet-bridge.conf'), hq.bridge(centre.broker.ports));
    const local = await startAndCheck();

    const remote = await olga.listen();
    await local.publish('panelfleet/hq/health', { panels: 1 }, { retain: true });
    await remote.sees('panelfleet/hq/health');
    await remote.publish('panelfleet/hq/command', { id: 'c' });
    await local.sees('panelfleet/hq/command');
  });

  test(`the central broker runs beside one with ${name}`, async (t) => {
    const centre = await Centre.prepare(t, '127.0.0.1', (etc) => prepareExisting(t, layout, etc));
    const olga = await centre.addUser('olga', 'operator');
    await centre.broker.start();
    await centre.existing.startAndCheck();
    await olga.listen();
    await assert.rejects(olga.listen({ ...owner, reconnectPeriod: 0 }), /not authori[sz]ed/i);
  });
}

test('init keeps off the ports of the other broker, and its logins follow', async (t) => {
  const { etc, ports, script } = await prepareExisting(t, layouts['one password file']);
  const clash = await script('init', '--port', ports[0] - 2, 'localhost');
  assert.match(clash.stderr, /has port \d+; choose another with: init --port/);
  assert.equal(clash.status, 2);
  assert.ok(!existsSync(join(etc, 'panelfleet')));

  const { stdout } = await script('init', '--port', 8884, 'localhost');
  assert.match(stdout, /systemctl enable --now panelfleet-mosquitto/);
  await script('add-site', 'hq', '--bridged');
  await script('add-user', 'olga', 'operator');
  const found = (file, pattern) => readFileSync(join(etc, file), 'utf8').match(pattern);
  assert.deepEqual(found('panelfleet/mosquitto.conf', /(?<=^listener )\d+/gm), [
    '8884',
    '8885',
    '8886',
  ]);
  assert.deepEqual(
    new Set(found('site-hq/bridge.conf', /(?<=^address ).*/gm)),
    new Set(['localhost:8885', 'localhost:8886']),
  );
  assert.ok(found('olga/panelfleet.yaml', /mqtts:\/\/localhost:8884/));
  assert.match((await script('init', '--port', 9000, 'localhost')).stderr, /has its ports already/);
});

test('a set-up that an earlier release put into conf.d is kept there', async (t) => {
  const { etc, script } = await prepareExisting(t, () => '');
  copyFileSync(shipped('central.conf'), join(etc, 'conf.d/panelfleet-central.conf'));
  assert.match((await script('init', 'localhost')).stdout, /systemctl restart mosquitto/);
  assert.match((await script('add-user', 'olga', 'viewer')).stdout, /systemctl reload mosquitto/);
  assert.ok(!existsSync(join(etc, 'panelfleet/mosquitto.conf')));
});
