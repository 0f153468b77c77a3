import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { jsonLines, panelfleet, run, start, temporaryFolder, until } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';

const portOf = (address) => Number(address.split(':').at(-1));

/** Sends bytes on a new connection. Gives the first that come back, or else the error's code. */
async function ask(address, bytes) {
  const socket = connect(portOf(address), '127.0.0.1');
  socket.write(bytes);
  socket.on('end', () => socket.destroy(Object.assign(new Error('closed'), { code: 'closed' })));
  const reply = await once(socket, 'data').catch((error) => [error.code]);
  socket.destroy();
  return reply[0].toString('latin1');
}

test('flags shape the fleet, whose inventory is valid', async (t) => {
  const file = join(temporaryFolder(t), 'panels.csv');
  const flags = ['--profile', 'neovo-qx,benq-st', '--count', 5, '--chain', 2, '--medium', 'serial'];
  const program = start(t, panelfleet, ['simulate', ...flags, '--inventory', file]);
  await program.prints(/Simulating 5 panels/);

  const rows = jsonLines((await run(panelfleet, ['check', file, '--json'])).stdout);
  assert.deepEqual(
    rows.map((row) => `${row.profile} ${row.monitor_id}`),
    ['neovo-qx 1', 'neovo-qx 2', 'benq-st 1', 'benq-st 2', 'neovo-qx 1'],
    readFileSync(file, 'utf8'),
  );
  assert.ok(existsSync(rows[0].address));
  assert.equal(await program.stop('SIGINT'), 0);
  assert.ok(!existsSync(dirname(rows[0].address)));
});

test('a BenQ in standby leaves the network until a magic packet comes', async (t) => {
  const simulator = await startSimulator(t, [{ id: 'a', profile: 'benq-st' }], {
    bootMs: 0,
  });
  const address = simulator.address('a');
  assert.equal(await ask(address, '801s!002\r'), '401+\r');
  await until('a refusal', async () => (await ask(address, '801gl000\r')) === 'ECONNREFUSED');

  const { mac } = await simulator.inspect('a');
  const packet = Buffer.from('ff'.repeat(6) + mac.replaceAll(':', '').repeat(16), 'hex');
  const socket = createSocket('udp4');
  const port = portOf(simulator.config.wake_on_lan.address);
  socket.send(packet, port, '127.0.0.1', () => socket.close());
  await until('an answer', async () => (await ask(address, '801gl000\r')) === '801rl001\r');
  assert.deepEqual(await simulator.sets('a', 'power'), ['STANDBY']);
});

test('a serial port vanishes and returns under its name', async (t) => {
  const simulator = await startSimulator(t, [{ id: 'a', profile: 'benq-st', medium: 'serial' }]);
  const path = simulator.address('a');
  await simulator.unplug('a');
  await until('it to go', () => !existsSync(path));
  await simulator.replug('a');
  await until('it to return', () => existsSync(path));
  const { stdout } = await run(panelfleet, ['probe', path, '--ids', 1]);
  assert.match(stdout, /benq-st/);
});

test('two panels swap addresses, and one without mains refuses at its new one', async (t) => {
  const simulator = await startSimulator(
    t,
    [
      { id: 'a', profile: 'benq-st', set: { volume: 1 } },
      { id: 'b', profile: 'benq-st', set: { volume: 2 } },
      { id: 'c', profile: 'benq-st', medium: 'gateway' },
    ],
    { bootMs: 0 },
  );
  const volumeAt = (id) => ask(simulator.address(id), '801gf000\r');
  const held = connect(portOf(simulator.address('a')), '127.0.0.1').resume();
  const closed = once(held, 'close');
  await simulator.sees('a', ({ connections }) => connections === 1);
  await simulator.swap('a', 'b');
  await closed;
  assert.deepEqual([await volumeAt('a'), await volumeAt('b')], ['801rf002\r', '801rf001\r']);

  await simulator.cutMains('a');
  await until('a refusal', async () => (await volumeAt('b')) === 'ECONNREFUSED');
  await simulator.swap('b', 'a');
  assert.deepEqual([await volumeAt('a'), await volumeAt('b')], ['ECONNREFUSED', '801rf002\r']);
  await simulator.restoreMains('a');
  await until('an answer', async () => (await volumeAt('a')) === '801rf001\r');

  await assert.rejects(simulator.swap('a', 'c'), /c is not on the LAN/);
  await assert.rejects(simulator.swap('a', 'a'), /the same address/);
  await assert.rejects(simulator.swap('a', 'd'), /no panel 'd'/);
});

test('a bad request gets its cause, and the next one works', async (t) => {
  const simulator = await startSimulator(t, [{ id: 'a', profile: 'iiyama-classic' }]);
  await assert.rejects(simulator.fault('a', { slient: true }), /slient/);
  await assert.rejects(simulator.change('b', { volume: 1 }), /no panel 'b'/);
  await assert.rejects(simulator.change('a', { volume: 61 }), /from 0 to 60/);
  await assert.rejects(simulator.alert('a', 'OVERHEAT'), /does not push OVERHEAT/);
  const [{ values }] = await simulator.change('a', {
    serial_number: 'X1',
    temperatures_c: [70],
  });
  assert.deepEqual([values.serial_number, values.temperatures_c], ['X1', [70]]);
});

test('a fleet that cannot be served is refused with the cause', async (t) => {
  const chain = ['benq-st', 'neovo-qx'].map((profile) => ({
    profile,
    line: 'one',
  }));
  await assert.rejects(startSimulator(t, chain), /cannot share a line/);
  await assert.rejects(startSimulator(t, [{ profile: 'sony' }]), /no profile 'sony'/);
});

test('it serves more panels than the usual limit on open files', async (t) => {
  const command = `ulimit -Sn 256 && exec "$0" simulate --json --profile benq-st --count 400`;
  const program = start(t, 'sh', ['-c', command, panelfleet]);
  const [line] = await program.prints(/^.*\n/);
  const { panels } = JSON.parse(line);
  assert.equal(await ask(panels[399].address, '801gl000\r'), '801rl001\r');
});
