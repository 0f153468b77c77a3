import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { TLSSocket } from 'node:tls';
import { startBroker } from '../support/broker.mjs';
import { startFleet } from '../support/fleet.mjs';
import { panelfleet, run, temporaryFolder, until } from '../support/program.mjs';
import { closedNow, store } from '../support/schedules.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { Site, startSite } from '../support/site.mjs';

const samsung = (id, more) => ({ id, profile: 'samsung-mdc', ...more });
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

/** A raw connection to a simulated panel, and all that it has been sent. */
async function dial(t, address) {
  const [host, port] = address.split(':');
  const socket = connect(port, host).on('error', () => {});
  t.after(() => socket.destroy());
  const line = { socket, heard: '' };
  socket.on('data', (bytes) => (line.heard += bytes.toString('hex')));
  await once(socket, 'connect');
  return line;
}

function pinsFile(t, text) {
  const file = join(temporaryFolder(t), 'pins');
  writeFileSync(file, text);
  return file;
}

describe('Samsung', { concurrency: 3 }, () => {
  test('chains start at id 0 on each medium, and take a broadcast', async (t) => {
    const panels = ['lan', 'serial', 'gateway'].flatMap((medium) =>
      [0, 1].map((n) => samsung(`${medium}-${n}`, { line: medium, medium })),
    );
    const { simulator, site } = await startFleet(t, panels);
    assert.match(simulator.inventory, /^lan-0,.*,0,/m);
    assert.equal((await site.set('serial-0', { volume: 3 })).verified, true);
    assert.deepEqual(await simulator.sets('serial-1', 'volume'), []);

    const all = { target: { all: true }, set: { backlight: 33 }, broadcast: true };
    for (const { panel, verified } of await site.command(all)) {
      assert.equal(verified, true, panel);
      const { sets } = await simulator.inspect(panel);
      assert.deepEqual([sets.at(-1).value, sets.at(-1).broadcast], [33, true]);
    }

    await simulator.change('gateway-1', { fan_fault: true });
    await site.state('gateway-1', ({ alerts }) => alerts?.includes('FAN_FAULT'));
  });

  test('a row without a monitor id means 0, and keeps another through an edit', async (t) => {
    const [broker, simulator] = await Promise.all([
      startBroker(t),
      startSimulator(t, [samsung('a'), samsung('b', { monitor_id: 1 })]),
    ]);
    const [a, b] = ['a', 'b'].map((id) => simulator.address(id));
    const site = await startSite(t, {
      url: broker.url,
      inventory: `id,model,address\na,Samsung QB43C 43",${a}\nb,iiyama-classic,${b}\n`,
      config: { ...simulator.config, inventory_editable: true },
    });
    await site.state('a');
    const [edit] = await site.command({
      put_panels: [samsung('b', { address: b, monitor_id: 1 })],
    });
    assert.equal(edit.outcome, 'OK', edit.detail);
    await site.state('b');
    assert.match((await site.cli('report', 'assets', '--csv')).stdout, new RegExp(`${a},0,`));
  });

  test('no schedule or broadcast strands it, and a policy clears the way', async (t) => {
    const stranding = { unlisted_mac: true, set: { network_standby: false } };
    const { simulator, site } = await startFleet(t, [samsung('a', stranding)]);
    await site.state('a', ({ settings }) => settings?.network_standby === false);
    const refused = await site.set('a', { power: 'off' }, { broadcast: true });
    assert.deepEqual([refused.outcome, refused.can_force], ['REFUSED', true]);

    await store(site, closedNow());
    const { detail } = await site.event(({ name }) => name === 'WRONG_POWER');
    assert.match(detail, /set network_standby to true/);
    assert.deepEqual(await simulator.sets('a', 'power'), []);

    const policy = { name: 'reachable', target: { all: true }, set: { network_standby: true } };
    await site.command({ put_policy: policy });
    await site.state('a', ({ power }) => power === 'OFF', 30_000);
  });

  test('a second connection deafens the first', async (t) => {
    const simulator = await startSimulator(t, [samsung('a')]);
    const older = await dial(t, simulator.address('a'));
    const newer = await dial(t, simulator.address('a'));
    await simulator.sees('a', ({ connections }) => connections === 2);
    older.socket.write(hex('AA 11 00 00 11'));
    await until('the reply', () => newer.heard === 'aaff000341110155');
    assert.deepEqual([older.heard, older.socket.readyState], ['', 'open']);
  });

  test('a deafened agent connects again before any panel counts as offline', async (t) => {
    const panels = [samsung('alone'), samsung('a', { line: 'l' }), samsung('b', { line: 'l' })];
    const { simulator, site } = await startFleet(t, panels);
    for (const id of ['alone', 'a']) {
      await dial(t, simulator.address(id));
      await simulator.sees(id, ({ connections }) => connections >= 3);
    }
    for (const { id } of panels) assert.equal((await site.get(id, 'power')).outcome, 'OK');
    assert.doesNotMatch(site.agent.stderr, /OFFLINE/);
  });

  test('neither a search nor a probe deafens a polled panel', async (t) => {
    const config = { inventory_editable: true };
    const { simulator, site } = await startFleet(t, [samsung('a')], { config });
    const address = simulator.address('a');
    const byName = address.replace('127.0.0.1', 'localhost');
    const { connections } = await simulator.inspect('a');
    for (const search of [{ addresses: [byName] }, { addresses: [address], monitor_id: 0 }]) {
      const [{ found }] = await site.command({ find_panels: search });
      assert.equal(found[0].row.id, 'a');
    }
    const probe = await run(panelfleet, ['probe', byName]);
    assert.equal(probe.status, 1);
    assert.match(probe.stderr, /another program on this machine is connected to it/);
    assert.equal((await simulator.inspect('a')).connections, connections);
  });

  test('a PIN opens TLS, is sent once if it is wrong, and is never shown', async (t) => {
    const [broker, simulator] = await Promise.all([
      startBroker(t),
      startSimulator(t, [
        samsung('right', { pin: '80417253' }),
        samsung('wrong', { pin: '1111' }),
        samsung('plain'),
      ]),
    ]);
    const pins = `# Foyer\r\n${simulator.address('wrong')}\t93628417\r\n80417253\r\n`;
    const site = await startSite(t, {
      url: broker.url,
      inventory: simulator.inventory,
      config: { ...simulator.config, pins_file: pinsFile(t, pins), inventory_editable: true },
      flags: ['--trace'],
    });
    for (const id of ['right', 'plain']) {
      assert.equal((await site.set(id, { volume: 7 })).verified, true, id);
    }
    await simulator.request({ panel: 'right', hang_up: true });
    assert.equal((await site.set('right', { volume: 8 })).verified, true);

    await site.state('wrong', ({ link }) => link === 'OFFLINE');
    const row = simulator.panels.find(({ id }) => id === 'wrong');
    for (const edit of [{ delete_panels: ['wrong'] }, { put_panels: [row] }]) {
      assert.equal((await site.command(edit))[0].outcome, 'OK');
    }
    assert.match((await site.set('wrong', { volume: 7 })).detail, /refused its PIN.*pins_file/);
    const { wrong_pins, connections } = await simulator.inspect('wrong');
    assert.deepEqual([wrong_pins, connections], [1, 1]);

    const published = JSON.stringify(site.listener.messages);
    assert.match(published, /refused its PIN/);
    const stored = ['', '-wal'].map((end) => readFileSync(site.database + end, 'latin1'));
    for (const text of [published, site.agent.stderr, ...stored]) {
      assert.doesNotMatch(text, /80417253|93628417|38 30 34 31 37/);
    }
  });

  test("a server of Node's with TLS 1.2 is understood, also after a late greeting", async (t) => {
    const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=panel -keyout - -out -';
    const pem = (await run('openssl', request.split(' '))).stdout;
    const options = { isServer: true, key: pem, cert: pem, maxVersion: 'TLSv1.2' };
    const pins = [];
    const greet = (socket) => {
      socket.write('MDCSTART<<TLS>>');
      const secure = new TLSSocket(socket, options).on('error', () => {});
      secure.once('data', (pin) => {
        pins.push(`${pin}`);
        secure.on('data', () => secure.write(hex('AA FF 00 03 41 11 00 54')));
        secure.write('MDCAUTH<<PASS>>');
      });
    };
    const server = createServer((socket) => {
      socket.on('error', () => {});
      t.after(() => socket.destroy());
      setTimeout(() => socket.destroyed || greet(socket), 500);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    t.after(() => server.close());

    const site = await startSite(t, {
      url: (await startBroker(t)).url,
      inventory: `id,profile,address\na,samsung-mdc,127.0.0.1:${server.address().port}\n`,
      config: { pins_file: pinsFile(t, '127.0.0.1 0815\n') },
    });
    await site.state('a', ({ power }) => power === 'OFF');
    assert.deepEqual(new Set(pins), new Set(['0815']));
  });

  test('a panel that asks for a PIN says so, to the agent and to probe', async (t) => {
    const [broker, simulator] = await Promise.all([
      startBroker(t),
      startSimulator(t, [samsung('a', { pin: '1234' })]),
    ]);
    const probe = await run(panelfleet, ['probe', '--profile', 'QB43C', simulator.address('a')]);
    assert.match(probe.stderr, /asks for a PIN/);
    const { inventory, config } = simulator;
    const site = await startSite(t, { url: broker.url, inventory, config });
    assert.match((await site.get('a', 'power')).detail, /asks for a PIN.*pins_file/);
    assert.equal((await simulator.inspect('a')).wrong_pins, 0);
  });

  test('a faulty PIN file is named by its line, and not quoted', async (t) => {
    for (const text of ['1234\n192.0.2.1 98x765\n', '1234\n98765 192.0.2.1\n', '1234\n98765\n']) {
      const site = await Site.prepare(t, {
        url: 'mqtt://127.0.0.1:1',
        inventory: 'id,profile,address\na,samsung-mdc,127.0.0.1\n',
        config: { pins_file: pinsFile(t, text) },
      });
      const { status, stderr } = await run(panelfleet, ['check', site.configFile]);
      assert.equal(status, 2);
      assert.match(stderr, /line 2 of the PIN file/);
      assert.doesNotMatch(stderr, /98x?765/);
    }
  });
});
