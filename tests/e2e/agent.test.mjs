// The spine: panels polled, published, commanded and recorded by the real program.
import assert from 'node:assert/strict';
import { createServer } from 'node:net';
import { once } from 'node:events';
import { test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { select } from '../support/database.mjs';
import { startFleet } from '../support/fleet.mjs';
import { atEnd, jsonLines, panelfleet, run, start, until } from '../support/program.mjs';
import { Site, startSite } from '../support/site.mjs';

const families = ['benq-rp', 'benq-st', 'neovo-qx', 'a6-interactive', 'iiyama-classic'];

test('five families report and switch over TCP, serial ports and gateways', async (t) => {
  const panels = families.flatMap((profile) =>
    ['lan', 'serial', 'gateway'].map((medium) => ({ id: `${profile}-${medium}`, profile, medium })),
  );
  const { simulator, site } = await startFleet(t, panels, { config: { poll: { status: '2s' } } });

  for (const { id, profile } of panels) {
    const measures = profile !== 'a6-interactive';
    const state = await site.state(
      id,
      (s) => s.firmware && s.model && (!measures || (s.temperatures_c && s.operating_hours)),
    );
    const { values } = await simulator.inspect(id);
    assert.equal(state.power, profile === 'neovo-qx' ? undefined : 'ON');
    assert.equal(state.source, values.source);
    assert.equal(state.serial_number, values.serial_number);
    assert.equal(state.operating_hours, values.operating_hours);
    await site.listener.sees(site.topic(`panel/${id}/availability`), (text) => text === 'online');
  }

  for (const power of ['off', 'on']) {
    const results = await site.command({ target: { all: true }, set: { power, volume: 12 } });
    assert.deepEqual(
      results.map(({ outcome, total, detail }) => [outcome, total, detail]),
      panels.map(() => ['OK', panels.length, undefined]),
    );
    for (const { panel, verified } of results) {
      assert.equal(verified, !panel.startsWith('neovo-qx'));
      const truth = await simulator.inspect(panel);
      assert.equal(truth.values.power === 'ON', power === 'on');
      assert.equal(truth.dropped_packets, 0);
    }
  }
});

test("a panel that speaks only the manual's literal bytes is read and switched", async (t) => {
  let power = '21010000040119023e';
  const server = createServer((socket) => {
    socket.on('error', () => {});
    socket.on('data', (bytes) => {
      const request = bytes.toString('hex');
      if (request === 'a60100000004011801bb') power = '21010000040119013d';
      const replies = {
        a601000000030119bc: power,
        a6010000000301ad08: '210100000501adfd0a7e',
        a60100000004010f02af: '2101000005010f000a21',
        a60100000004011801bb: '210100000401000025',
      };
      socket.write(Buffer.from(replies[request] ?? '210100000401000326', 'hex'));
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  atEnd(t, () => void server.close());

  const { url } = await startBroker(t);
  const inventory = `id,profile,address\na,iiyama-classic,127.0.0.1:${server.address().port}\n`;
  const site = await startSite(t, { url, inventory, flags: ['--trace'] });
  const state = await site.state('a', (s) => s.operating_hours);
  assert.deepEqual([state.power, state.source, state.operating_hours], ['ON', 'hdmi1', 10]);
  assert.equal(state.serial_number, undefined);
  assert.equal((await site.set('a', { power: 'off' })).verified, true);
  await site.agent.prints(/a > A6 01 00 00 00 04 01 18 01 BB .*power/);
  await site.agent.prints(/a < 21 01 00 00 04 01 19 01 3D .*OFF/);
});

test('a change outlives SIGKILL, and so does the memory of its command', async (t) => {
  const { simulator, site } = await startFleet(t, [{ id: 'a', profile: 'benq-st' }]);
  const command = { id: 'c-1', target: { panels: ['a'] }, set: { power: 'off', key: 'menu' } };
  const [result] = await site.command({ ...command, user: 'ops' });
  assert.equal(result.outcome, 'OK');
  await site.restartAgent();

  const events = jsonLines((await site.cli('history', 'a', '--json')).stdout);
  const change = events.find(({ name, value }) => name === 'power' && value === 'OFF');
  assert.equal(change.cause, 'command:c-1');
  assert.equal(events.find(({ kind }) => kind === 'COMMAND').user, 'ops');

  const [again] = await site.command({ ...command, user: 'ops' });
  assert.deepEqual(again, { ...result, repeated: true });
  await until('the other command to be turned away', async () =>
    (await site.command(command)).some(
      ({ outcome, detail }) => outcome === 'INVALID' && /had this id/.test(detail),
    ),
  );
  assert.deepEqual(await simulator.sets('a', 'key'), ['menu']);
});

test('after a crash, a safe command is finished and an unsafe one is INTERRUPTED', async (t) => {
  const { simulator, site } = await startFleet(t, [{ id: 'a', profile: 'iiyama-classic' }]);
  await simulator.fault('a', { silent: true });
  const target = { panels: ['a'] };
  await site.listener.publish(site.topic('command'), { id: 'on', target, set: { power: 'on' } });
  await site.listener.publish(site.topic('command'), { id: 'key', target, set: { key: 'menu' } });
  // Commands are logged in order, so this one's result shows that the others are on disk.
  await site.command({ target, set: { volume: -1 } });

  await site.agent.stop('SIGKILL');
  await simulator.fault('a', { silent: false });
  site.startAgent();
  assert.equal((await site.results('on'))[0].outcome, 'OK');
  assert.equal((await site.results('key'))[0].outcome, 'INTERRUPTED');
  assert.deepEqual(await simulator.sets('a', 'key'), []);
});

test('a bad command gets INVALID with the cause, and changes nothing', async (t) => {
  const { simulator, site } = await startFleet(t, [{ id: 'a', profile: 'benq-st' }]);
  const target = { panels: ['a'] };
  const set = { volume: 1 };
  for (const [command, cause] of [
    [{ set }, /target is empty/],
    [{ target }, /no action/],
    [{ target, set, get: ['power'] }, /more than one/],
    [{ target: { tags: ['nope'] }, set }, /'nope'/],
    [{ target: { panels: ['a/#'] }, set }, /not an id/],
    [{ target, get: ['power'], hold_until: '2999-01-01T00:00:00Z' }, /only with set/],
    [{ target, set: { power: 'off', volume: 101 } }, /100/],
  ]) {
    const [result, ...more] = await site.command(command);
    assert.deepEqual([result.outcome, more], ['INVALID', []]);
    assert.match(result.detail, cause);
  }
  const late = await site.set('a', set, { expires_at: '2020-01-01T00:00:00Z' });
  assert.equal(late.outcome, 'EXPIRED');
  assert.deepEqual((await simulator.inspect('a')).sets, []);

  const results = await site.command({ target: { panels: ['a', 'typo'] }, set });
  assert.deepEqual(results.map((r) => `${r.panel} ${r.outcome}`).sort(), ['a OK', 'typo INVALID']);

  const elsewhere = { id: 'all', target: { tags: ['nope'] }, set };
  await site.listener.publish('panelfleet/all/command', elsewhere);
  const [none] = await site.results('all');
  assert.deepEqual([none.outcome, none.panel], ['OK', undefined]);
});

test('events from a broker outage arrive afterwards, in order', async (t) => {
  const { broker, simulator, site } = await startFleet(t, [{ id: 'a', profile: 'benq-st' }]);
  await site.state('a', ({ source }) => source);
  await broker.stop();
  for (const source of ['vga', 'dvi']) {
    await simulator.change('a', { source });
    const sql = `SELECT 1 FROM events WHERE name = 'source' AND instr(body, '${source}')`;
    await until(`${source} to be stored`, async () => (await select(site.database, sql)).length);
  }
  await site.agent.stop();
  await broker.start();
  await site.connect();
  site.startAgent();

  const last = await site.event(({ value }) => value === 'dvi');
  const before = await site.event(({ value }) => value === 'vga');
  assert.equal(Number(last.seq), Number(before.seq) + 1);
  assert.deepEqual([last.previous, last.cause, last.site], ['vga', 'panel', 'hq']);
});

test('a database that another agent holds is refused', async (t) => {
  const { site } = await startFleet(t, [{ id: 'a', profile: 'benq-st' }]);
  const second = await run(panelfleet, ['agent', '--config', site.configFile]);
  assert.equal(second.status, 2);
  assert.match(second.stderr, /another/i);
  assert.equal(await site.agent.stop(), 0);
  await site.status('offline');
});

test('too few file descriptors are reported with the remedy', async (t) => {
  const rows = Array.from({ length: 100 }, (_, i) => `p${i},benq-st,/nonexistent/tty${i}\n`);
  const { url } = await startBroker(t);
  const site = await Site.prepare(t, { url, inventory: `id,profile,address\n${rows.join('')}` });
  const limited = (limits) =>
    start(t, 'prlimit', [`--nofile=${limits}`, panelfleet, 'agent', '--config', site.configFile]);

  const raised = limited('100:1000');
  await raised.prints(/has 100 panels/);
  assert.doesNotMatch(raised.stderr, /descriptors/);
  await raised.stop();
  await limited('100:100').prints(/164 file descriptors are needed .* LimitNOFILE/);
});
