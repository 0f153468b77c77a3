import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { atEnd, jsonLines, panelfleet, run, temporaryFolder } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';

const probe = (...args) => run(panelfleet, ['probe', ...args]);
const place = ({ profile, address, monitor_id: id }) => `${profile} ${address} ${id}`;

async function assertUntouched(simulator) {
  for (const { panel, sets, dropped_packets: dropped } of await simulator.request({})) {
    assert.deepEqual([sets, dropped], [[], 0], panel);
  }
}

describe('probe', { concurrency: true }, () => {
  test('finds the whole demo fleet, changes nothing, and prints an inventory', async (t) => {
    const simulator = await startSimulator(t);
    const { status, stdout, stderr } = await probe(...simulator.panels.map((row) => row.address));
    assert.equal(status, 0, stderr);
    assert.match(stderr, /14 of 14 done/);
    assert.doesNotMatch(stderr, /cannot tell|nearest/);
    await assertUntouched(simulator);

    const file = join(temporaryFolder(t), 'panels.csv');
    writeFileSync(file, stdout);
    const rows = jsonLines((await run(panelfleet, ['check', file, '--json'])).stdout);
    assert.deepEqual(rows.map(place), simulator.panels.map(place));
    const truths = await simulator.request({});
    assert.deepEqual(
      rows.map(({ labels }) => [labels.model, labels.serial_number]),
      truths.map(({ values }) => [values.model, values.serial_number]),
    );
  });

  test("searches a subnet, on the profiles' own ports or a given one", async (t) => {
    const net = `127.${1 + (process.pid % 250)}.${Date.now() % 250}`;
    // The simulator holds every port that is probed, so nothing else on this machine is reached.
    const present = [
      { profile: 'benq-rp', host: `${net}.1`, port: 4660 },
      { profile: 'iiyama-modern', host: `${net}.2`, port: 5000 },
      { profile: 'neovo-qx', host: `${net}.2`, port: 4001 },
    ];
    const listed = (await run(panelfleet, ['profiles'])).stdout.matchAll(/^\S+ +(\d+) /gm);
    const ports = new Set([4001, ...[...listed].map(([, port]) => Number(port))]);
    const gone = [...ports]
      .flatMap((port) => [1, 2].map((n) => ({ profile: 'benq-st', host: `${net}.${n}`, port })))
      .filter(({ host, port }) => !present.some((one) => one.host === host && one.port === port));
    const simulator = await startSimulator(t, [...present, ...gone]);
    for (const { id } of simulator.panels.slice(3)) await simulator.unplug(id);
    const found = async (subnet) =>
      jsonLines((await probe(subnet, '--json', '--ids', 1)).stdout).map(place);
    assert.deepEqual(await found(`${net}.0/30`), simulator.panels.slice(0, 2).map(place));
    assert.deepEqual(await found(`${net}.0/30:4001`), simulator.panels.slice(2, 3).map(place));
  });

  test('finds distant ids on a rough serial line when they are given', async (t) => {
    const faults = {
      split: true,
      doubled: true,
      echoed: true,
      noise: true,
      other_acks: true,
    };
    const simulator = await startSimulator(t, [
      {
        profile: 'a6-interactive',
        medium: 'serial',
        line: 'bus',
        monitor_id: 13,
        faults,
      },
      { profile: 'iiyama-classic', line: 'bus', monitor_id: 166, faults },
    ]);
    const { stdout } = await probe(simulator.panels[0].address, '--ids', '12-13,166', '--json');
    assert.deepEqual(jsonLines(stdout).map(place), simulator.panels.map(place));
    await assertUntouched(simulator);
  });

  test('says when it cannot tell profiles apart', async (t) => {
    const simulator = await startSimulator(t, [
      { id: 'new', profile: 'benq-st', set: { model: 'SL4303' } },
      {
        id: 'usb',
        profile: 'benq-rp',
        set: { model: 'RM6504', source: 'usb_c' },
      },
      { id: 'off', profile: 'iiyama-modern', set: { power: 'off' } },
    ]);
    await simulator.fault('off', { refuse_when_off: true });
    const addresses = simulator.panels.map((row) => row.address);
    const { stdout, stderr } = await probe(...addresses, '--ids', 1, '--json');
    assert.deepEqual(
      jsonLines(stdout).map(({ profile }) => profile),
      ['benq-rp or benq-st', 'benq-rp', 'a6-interactive or iiyama-classic or iiyama-modern'],
    );
    assert.match(stderr, /cannot tell whether it is benq-rp or benq-st/);
    assert.match(stderr, /RM6504 \(the nearest profile/);
    assert.match(stderr, /switch it on and probe again/);
  });

  test('--dump shows every read with its raw bytes, and spares what is a set elsewhere', async (t) => {
    const simulator = await startSimulator(t, [{ profile: 'a6-interactive' }]);
    const args = [simulator.panels[0].address, '--dump', '--ids', 1];
    const { stdout } = await probe(...args);
    const [{ settings }] = jsonLines(
      (await run(panelfleet, ['profiles', 'a6-interactive', '--json'])).stdout,
    );
    for (const { name } of settings.filter(({ readable }) => readable)) {
      assert.match(stdout, new RegExp(`^get ${name}\\b`, 'm'));
    }
    const volume = '> A6 01 00 00 00 03 01 45 E0\n  < 21 01 00 00 04 01 45 32 52\n  volume = 50';
    assert.ok(stdout.includes(volume), stdout);
    assert.doesNotMatch(stdout, /03 01 C0/);
    assert.match((await probe(...args, '--profile', 'a6-interactive')).stdout, /03 01 C0 65/);
    await assertUntouched(simulator);
  });

  test('--dump shows what a device that is no panel says', async (t) => {
    const server = createServer((socket) => {
      socket.on('error', () => {}).on('data', () => socket.write('?\n'));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    atEnd(t, () => server.close());
    const address = `127.0.0.1:${server.address().port}`;
    const { status, stdout, stderr } = await probe(address, '--dump', '--ids', 1);
    assert.equal(status, 1);
    assert.match(stdout, /< 3F 0A\n {2}no reply/);
    assert.match(stderr, /it is open, but no panel answers/);
  });

  test('says why it found nothing', async (t) => {
    const missing = join(temporaryFolder(t), 'tty');
    const simulator = await startSimulator(t, [{ id: 'a', profile: 'benq-st' }]);
    await simulator.unplug('a');
    const { status, stdout, stderr } = await probe(simulator.address('a'), missing);
    assert.deepEqual([status, stdout], [1, '']);
    assert.match(stderr, /No panel at 127.*Connection refused/);
    assert.match(stderr, /No panel at .*tty: .*No such file/);
  });

  test('refuses bad input', async (t) => {
    const path = join(temporaryFolder(t), 'tty');
    for (const [args, cause] of [
      [['not a host'], /not a host name/],
      [[path, '--ids', '3-256'], /not a list of monitor ids/],
      [[path, '--profile', 'sony'], /not a profile/],
      [[path, '--timeout', '0s'], /from 50ms/],
    ]) {
      const { status, stderr } = await probe(...args);
      assert.equal(status, 2);
      assert.match(stderr, cause);
    }
  });
});
