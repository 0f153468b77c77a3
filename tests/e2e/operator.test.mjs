// The operator's commands about the present: status, get, set and watch.
import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { listen, startBroker } from '../support/broker.mjs';
import { startFleet } from '../support/fleet.mjs';
import {
  atEnd,
  freePort,
  jsonLines,
  panelfleet,
  run,
  start,
  temporaryFolder,
} from '../support/program.mjs';

const panels = [
  {
    id: 'lobby-1',
    name: 'Lobby left',
    profile: 'iiyama-classic',
    tags: ['lobby'],
  },
  { id: 'lobby-2', profile: 'benq-st', tags: ['lobby'] },
  { id: 'cafe', profile: 'iiyama-classic' },
];

async function startShop(t, options) {
  const fleet = await startFleet(t, panels, options);
  for (const { id } of panels) await fleet.site.state(id, (state) => state.power && state.source);
  return fleet;
}

async function expectExit(running, status, pattern) {
  const outcome = await running;
  assert.match(outcome.stdout + outcome.stderr, pattern);
  assert.equal(outcome.status, status, outcome.stderr);
  return outcome;
}

test('status shows the fleet, and never shows an offline site as current', async (t) => {
  const { site } = await startShop(t);
  await expectExit(site.cli('status'), 0, /^lobby-1 +Lobby left +ONLINE +ON .*[^]*3 panels: 3 on/m);
  await expectExit(site.cli('status', 'CAFE'), 0, /^profile +iiyama-classic$/m);
  await expectExit(site.cli('status', 'caffe'), 2, /did you mean 'cafe'/);
  const tagged = jsonLines((await site.cli('status', '--tag', 'lobby', '--json')).stdout);
  assert.deepEqual(
    tagged.map(({ panel, power }) => `${panel} ${power}`),
    ['lobby-1 ON', 'lobby-2 ON'],
  );

  await site.agent.stop('SIGKILL');
  await site.status('offline');
  const { stdout } = await expectExit(site.cli('status'), 1, /site hq is offline/);
  assert.match(stdout, /^cafe .*STALE/m);
  assert.doesNotMatch(stdout, /\bON(LINE)?\b/);
  const stale = jsonLines((await site.cli('status', '--json')).stdout);
  assert.deepEqual(
    stale.map(({ link, power }) => link ?? power ?? 'unknown'),
    Array(3).fill('unknown'),
  );
  for (const words of ['set cafe power=off', 'get cafe power', 'history', 'report usage']) {
    await expectExit(site.cli(...words.split(' ')), 1, /site hq is offline/);
  }
  assert.deepEqual(site.listener.all(site.topic('command')), []);
});

test('status shows faults, and passes no control character on', async (t) => {
  const broker = await startBroker(t);
  const listener = await listen(t, broker.url);
  const retain = (topic, payload) =>
    listener.publish(`panelfleet/hq/${topic}`, payload, { retain: true });
  await retain('status', 'online');
  await retain('health', {
    storage_fault: 'disk\u001b[2J full',
    waiting_for_clock: true,
  });
  await retain('panel/a/info', {
    name: '会議室\u001b]0;x\u0007\u009b\u202e\n',
    from_the_future: 1,
  });
  await retain('panel/b/info', 'not JSON');
  const status = run(panelfleet, ['status', '--url', broker.url]);
  const { stdout, stderr } = await expectExit(status, 0, /not being recorded: disk\?\[2J full/);
  assert.match(stderr, /clock is not synchronised/);
  assert.equal(stdout, 'PANEL  NAME\na      会議室?]0;x????\n');
  const silent = run(panelfleet, ['set', 'a', 'power=on', '--url', broker.url, '--timeout', '1s']);
  await expectExit(silent, 1, /site hq gave no result for 1s/);
});

test('a list of panels that lacks some is not taken for the whole', async (t) => {
  const broker = await startBroker(t);
  const listener = await listen(t, broker.url);
  const retained = {
    status: 'online',
    health: { panels: 2, version: '0.2.0' },
    'panel/a/info': { name: 'A' },
  };
  for (const [topic, payload] of Object.entries(retained)) {
    await listener.publish(`panelfleet/hq/${topic}`, payload, { retain: true });
  }
  const add = 'panel add b --profile benq-st --address 127.0.0.1';
  for (const words of ['status', 'report assets', 'panel export', add]) {
    const running = run(panelfleet, [...words.split(' '), '--url', broker.url, '--timeout', '1s']);
    await expectExit(running, 1, /the list is incomplete: the broker gave 1 of 2 panels/);
  }
  assert.deepEqual(listener.all('panelfleet/hq/command'), []);
});

test('set and get, with the exit status that each outcome deserves', async (t) => {
  const { site, simulator } = await startShop(t);
  await expectExit(
    site.cli('set', 'lobby-1', 'volume=21', 'source=hdmi1'),
    0,
    /OK +source=hdmi1 volume=21/,
  );
  await expectExit(site.cli('get', 'lobby-1,cafe', 'volume'), 0, /^lobby-1 +OK +volume=21$/m);
  await expectExit(site.cli('set', '--tag', 'lobby', 'volume=22'), 0, /2 of 2 OK/);
  assert.deepEqual(await simulator.sets('cafe', 'volume'), []);

  const flags = ['--json', '--force', '--hold-until', '2h'];
  const results = jsonLines((await site.cli('set', '--all', 'power=on', ...flags)).stdout);
  assert.deepEqual(
    results.map(({ outcome }) => outcome),
    ['OK', 'OK', 'OK'],
  );
  const sent = site.listener.all(site.topic('command')).at(-1);
  assert.equal(sent.force, true);
  assert.equal(Math.round((Date.parse(sent.hold_until) - Date.now()) / 3_600_000), 2);

  await expectExit(site.cli('set', 'cafe', 'power=on', '--broadcast'), 1, /UNSUPPORTED.*broadcast/);
  await expectExit(site.cli('set', 'cafe', 'volume=900'), 2, /INVALID/);
  await expectExit(site.cli('set', 'volume=1'), 2, /which panels/);
  await expectExit(site.cli('set', 'cafe', 'power', 'on'), 2, /SETTING=VALUE/);
  await expectExit(site.cli('set', '--tag', 'loby', 'volume=1'), 2, /did you mean 'lobby'/);
  await expectExit(site.cli('set', 'cafe', 'power=on', '--hold-until', 'soon'), 2, /not a time/);
  await expectExit(site.cli('get', 'cafe'), 2, /get what/);
  await simulator.fault('cafe', { silent: true });
  await expectExit(site.cli('get', '--all', 'volume'), 1, /^cafe +UNREACHABLE[^]*2 of 3 OK/m);
});

test('set waits through a boot, and says when the site goes meanwhile', async (t) => {
  const { site, simulator } = await startShop(t, { bootMs: 4000 });
  assert.equal((await site.cli('set', '--tag', 'lobby', 'power=off')).status, 0);
  const booted = await expectExit(
    site.cli('set', 'lobby-1', 'power=on', 'volume=5'),
    0,
    /power=ON volume=5/,
  );
  assert.match(booted.stderr, /waiting/);

  await simulator.fault('cafe', { silent: true });
  const waiting = start(t, panelfleet, ['set', 'cafe', 'power=on', '--config', site.configFile]);
  await waiting.prints(/waiting/);
  await site.agent.stop('SIGKILL');
  assert.equal(await waiting.exited, 1);
  assert.match(waiting.stderr, /site hq went offline/);
});

test('with two sites, a command goes only where it is meant', async (t) => {
  const hq = await startShop(t);
  const shop = await startShop(t, { broker: hq.broker, name: 'shop' });
  const cli = (...args) => run(panelfleet, [...args, '--url', hq.broker.url]);
  await expectExit(cli('status'), 0, /^hq +cafe[^]*^shop +cafe[^]*6 panels/m);
  await expectExit(cli('set', 'cafe', 'volume=1'), 2, /both have a panel 'cafe'/);
  await expectExit(cli('set', 'cafe', 'volume=2', '--site', 'shop'), 0, /OK/);
  await expectExit(hq.site.cli('set', '--all', 'volume=3'), 0, /3 of 3 OK/);
  await expectExit(hq.site.cli('set', 'cafe', 'volume=4', '--site', 'all'), 0, /2 of 2 OK/);
  await expectExit(cli('status', '--site', 'depot'), 2, /knows no site depot/);
  assert.deepEqual(await hq.simulator.sets('cafe', 'volume'), [3, 4]);
  assert.deepEqual(await shop.simulator.sets('cafe', 'volume'), [2, 4]);
});

test('with no flags they look for a running `up`', async (t) => {
  const env = { XDG_STATE_HOME: temporaryFolder(t) };
  await expectExit(run(panelfleet, ['status'], { env }), 2, /no `panelfleet up` is running.*--url/);
  mkdirSync(join(env.XDG_STATE_HOME, 'panelfleet'));
  const pointAt = (url) =>
    writeFileSync(join(env.XDG_STATE_HOME, 'panelfleet/up.yaml'), `mqtt:\n  url: ${url}\n`);
  pointAt(`mqtt://127.0.0.1:${await freePort()}`);
  for (const command of ['status', 'watch']) {
    await expectExit(
      run(panelfleet, [command], { env }),
      1,
      /connection refused[^]*seems to have ended/,
    );
  }
  pointAt((await startShop(t)).broker.url);
  await expectExit(run(panelfleet, ['status'], { env }), 0, /3 panels/);
});

test('watch prints each event once, and fetches those that it missed', async (t) => {
  const { site, simulator, broker } = await startShop(t);
  const watch = (...args) => start(t, panelfleet, ['watch', '--config', site.configFile, ...args]);
  const [lobby, json] = [watch('--tag', 'lobby'), watch('--json')];
  await Promise.all([lobby.prints(/watching/), json.prints(/watching/)]);
  await site.set('cafe', { volume: 1 });
  await simulator.change('lobby-1', { power: 'off' });
  await lobby.prints(/lobby-1 +power: ON -> OFF/);
  assert.doesNotMatch(lobby.stdout, /cafe/);
  assert.equal(await lobby.stop('SIGINT'), 0);

  await json.prints(/"OFF"/);
  json.child.kill('SIGSTOP');
  atEnd(t, () => json.child.kill('SIGCONT'));
  await broker.stop('SIGKILL');
  await broker.start();
  await site.connect();
  await site.status('online');
  await site.set('cafe', { volume: 55 });
  await site.event((event) => event.value === 55);
  json.child.kill('SIGCONT');
  await json.prints(/connected again/);
  for (let volume = 2; !json.stdout.includes('"value":55') && volume < 50; volume++) {
    await site.cli('set', 'cafe', `volume=${volume}`);
  }
  await json.stop();
  assert.match(json.stdout, /"value":55/);
  const seqs = jsonLines(json.stdout).map(({ seq }) => Number(seq));
  assert.deepEqual(
    seqs,
    seqs.map((_, index) => seqs[0] + index),
  );
});
