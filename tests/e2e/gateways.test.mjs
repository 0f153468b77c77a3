// Lines that are more than a plain stream: real ser2net, panels that close after each reply, a
// serial port that others want, and Wake-on-LAN with an address of its own.
import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { startFleet } from '../support/fleet.mjs';
import {
  atEnd,
  freePort,
  panelfleet,
  run,
  start,
  temporaryFolder,
  until,
} from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';

const framings = ['benq-st', 'neovo-qx', 'iiyama-classic'];

async function listens(port) {
  const socket = connect(port, '127.0.0.1');
  const connected = await once(socket, 'connect').catch(() => false);
  socket.destroy();
  return connected;
}

/** Puts ser2net before each of the simulator's serial ports, and returns the new inventory. */
async function startSer2net(t, simulator, accepter) {
  const folder = temporaryFolder(t);
  let { inventory } = simulator;
  let config = '%YAML 1.1\n---\n';
  const serve = async (name, connector) => {
    const port = await freePort();
    config += `connection: &${name}\n  accepter: ${accepter},127.0.0.1,${port}\n`;
    config += `  connector: ${connector}\n`;
    return port;
  };
  for (const { id, address } of simulator.panels) {
    const port = await serve(id, `serialdev,${address},9600n81,local`);
    inventory = inventory.replace(address, `gateway://127.0.0.1:${port}`);
  }
  const last = await serve('ready', 'echo');
  writeFileSync(join(folder, 'ser2net.yaml'), config);
  const ser2net = start(t, 'ser2net', ['-d', '-u', '-c', join(folder, 'ser2net.yaml')]);
  await until(
    () => `ser2net to listen: ${ser2net.output}`,
    () => listens(last),
  );
  return inventory;
}

describe('gateways and other lines', { concurrency: true }, () => {
  for (const accepter of ['tcp', 'telnet,tcp', 'telnet(rfc2217),tcp']) {
    test(`0xFF and CR pass through ser2net as ${accepter}`, async (t) => {
      const simulator = await startSimulator(
        t,
        // The checksum of volume 25 is 0xFF on the iiyama. A QX with id 13 has CR NUL in each frame.
        framings.map((profile) => ({
          id: profile,
          profile,
          medium: 'serial',
          monitor_id: profile === 'neovo-qx' ? 13 : 1,
          set: { operating_hours: 511 },
        })),
      );
      const inventory = await startSer2net(t, simulator, accepter);
      const site = await startSite(t, { url: (await startBroker(t)).url, inventory });
      for (const id of framings) {
        await site.state(id);
        const result = await site.set(id, { volume: 25 });
        assert.deepEqual([result.verified, result.values], [true, { volume: 25 }], result.detail);
        assert.deepEqual(await simulator.sets(id, 'volume'), [25]);
        assert.deepEqual((await site.get(id, 'operating_hours')).values, { operating_hours: 511 });
      }
      assert.doesNotMatch(site.agent.stderr, /OFFLINE/);
    });
  }

  test('a panel that closes after each reply works like any other', async (t) => {
    const panels = framings.flatMap((profile) =>
      ['lan', 'gateway'].map((medium) => ({
        id: `${profile}-${medium}`,
        profile,
        medium,
        faults: { close_after_reply: true, leftover: medium === 'gateway' },
      })),
    );
    const { simulator, site } = await startFleet(t, panels);
    const drive = async ({ id }) => {
      assert.equal((await site.set(id, { volume: 7 })).verified, true);
      for (let i = 0; i < 3; i++) assert.equal((await site.set(id, { key: 'menu' })).outcome, 'OK');
      await simulator.change(id, { volume: 9 });
      await site.state(id, (state) => state.settings?.volume === 9);
      assert.equal((await site.set(id, { power: 'off' })).outcome, 'OK');
      const { sets } = await simulator.inspect(id);
      assert.deepEqual(
        sets.map(({ value }) => value),
        [7, 'menu', 'menu', 'menu', 'OFF'],
      );
    };
    await Promise.all(panels.map(drive));
    assert.doesNotMatch(site.agent.stderr, /OFFLINE/);
  });

  test('a serial port is taken exclusively, and is free once the agent is gone', async (t) => {
    const panels = [{ id: 'a', profile: 'benq-st', medium: 'serial' }];
    const { simulator, site } = await startFleet(t, panels);
    const port = simulator.address('a');
    // Root is exempt, unless it gives up this capability.
    const withoutPrivilege = (...command) =>
      process.getuid() === 0
        ? run('setpriv', ['--bounding-set=-sys_admin', ...command])
        : run(command[0], command.slice(1));
    const opens = async () => (await withoutPrivilege('stty', '-F', port)).status === 0;

    assert.equal(await opens(), false);
    const probe = ['probe', port, '--ids', 1];
    assert.match((await withoutPrivilege(panelfleet, ...probe)).stderr, /another program is using/);
    assert.match((await run(panelfleet, probe)).stderr, /another program is using/);
    assert.equal(await opens(), false);

    await site.agent.stop('SIGKILL');
    await until('the port to be free', opens);
  });

  test("a row's wake_address goes ahead of the config's", async (t) => {
    const simulator = await startSimulator(t, [
      { id: 'a', profile: 'iiyama-modern', faults: { when_off: 'NEEDS_WAKE_ON_LAN' } },
    ]);
    const elsewhere = createSocket('udp4').bind(0, '127.0.0.1');
    atEnd(t, () => elsewhere.close());
    await once(elsewhere, 'listening');
    let strays = 0;
    elsewhere.on('message', () => strays++);
    const [header, row] = simulator.inventory.split('\n');
    const site = await startSite(t, {
      url: (await startBroker(t)).url,
      inventory: `${header},wake_address\n${row},${simulator.config.wake_on_lan.address}\n`,
      config: { wake_on_lan: { address: `127.0.0.1:${elsewhere.address().port}` } },
    });
    await site.state('a');
    assert.equal((await site.set('a', { power: 'off' })).outcome, 'OK');
    await site.state('a', (state) => state.link === 'ASLEEP');
    assert.equal((await site.set('a', { power: 'on' })).verified, true);
    assert.equal(strays, 0);
  });
});
