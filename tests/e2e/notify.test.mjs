// A console that tells a real mail server and real webhooks of a real agent's troubles.
import assert from 'node:assert/strict';
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { Console, startConsole, startPanels } from '../support/console.mjs';
import { freePort, panelfleet, start, temporaryFolder, until } from '../support/program.mjs';
import { startMailServer, startWebhooks } from '../support/receivers.mjs';
import { startSimulator } from '../support/simulator.mjs';

const config = { alerts: { unreachable_after: '0s' } };
const screens = (count) =>
  Array.from({ length: count }, (_, i) => ({
    id: `w${i + 1}`,
    name: `Window ${i + 1}`,
    profile: 'benq-st',
  }));
const alerts = async (web) => JSON.parse((await web.request('/api/alerts')).body);
const items = (list = []) => list.map(({ panel = '', alert }) => `${panel} ${alert}`.trim());

/** The routes are `hook`, `ops` by mail, and a webhook for each of `more`. */
async function startShop(t, panels, { more = [], ...notify } = {}) {
  const [broker, hooks, mail] = await Promise.all([
    startBroker(t),
    startWebhooks(t),
    startMailServer(t),
  ]);
  const shop = await startPanels(t, broker.url, panels, { name: 'berlin', config });
  const routes = [
    ...[...more, 'hook'].map((name) => ({ name, webhook: hooks.url(name) })),
    { name: 'ops', mail: ['ops@example.org'] },
  ];
  const web = await startConsole(t, broker.url, {
    notify: {
      gather: '1s',
      site_offline_after: '8s',
      heartbeat_url: hooks.url('ping'),
      smtp: mail.config,
      routes,
      ...notify,
    },
  });
  assert.equal((await hooks.gets('ping', 1)).method, 'GET');
  const unreachable = async (id, wanted) => {
    await (wanted ? shop.simulator.unplug(id) : shop.simulator.replug(id));
    await shop.site.state(id, (state) => Boolean(state.alerts) === wanted, 60_000);
  };
  return { broker, hooks, mail, web, unreachable, ...shop };
}

test('a shop that loses power is one message, and its return one more', async (t) => {
  const panels = screens(9);
  panels[0].name = '<b>Süd</b> =?x?= .';
  const notify = { gather: '10s', console_url: 'https://screens.example.org' };
  const { simulator, hooks, mail, web } = await startShop(t, panels, notify);
  await simulator.cutMains(null);
  const { json } = await hooks.gets('hook', 1);
  assert.equal(json.text, '9 screens are unreachable at berlin');
  assert.deepEqual(Object.keys(json), ['text', 'raised']);
  const { at, detail, ...second } = json.raised[1];
  assert.deepEqual(second, { site: 'berlin', panel: 'w2', name: 'Window 2', alert: 'UNREACHABLE' });
  assert.ok(detail && Date.now() - Date.parse(at) < 60_000, `${at} ${detail}`);

  const { subject, text, html } = await mail.gets(1);
  assert.deepEqual([subject, html], [json.text, undefined]);
  for (const { name } of panels) assert.ok(text.includes(`• ${name}, since `), text);
  assert.match(
    text,
    /What to do: Check its plug[^]*https:\/\/screens.example.org\/#\/alerts\?site=/,
  );

  await simulator.restoreMains(null);
  assert.equal((await mail.gets(2)).subject, '9 screens are reachable again at berlin');
  assert.equal((await hooks.gets('hook', 2)).json.cleared.length, 9);
  const waiting = async () => (await alerts(web)).routes.some((route) => route.waiting);
  await until('nothing left to tell', async () => !(await waiting()));
  assert.deepEqual([hooks.taken('hook').length, mail.taken.length], [2, 2]);
});

test('a console that was killed repeats nothing, and tells what it missed', async (t) => {
  const panels = screens(3);
  panels[0].name = 'Schaufenster Süd, links neben der großen Tür';
  const state_file = join(temporaryFolder(t), 'state.json');
  const { hooks, mail, web, unreachable } = await startShop(t, panels, { state_file });
  await unreachable('w1', true);
  assert.equal((await mail.gets(1)).subject, `${panels[0].name} is unreachable at berlin`);
  await hooks.gets('hook', 1);
  const saved = () => JSON.parse(readFileSync(state_file, 'utf8')).routes;
  const noted = () =>
    existsSync(state_file) && ['hook', 'ops'].every((name) => saved()?.[name]?.standing);
  await until('both messages to be noted', noted);
  await web.program.stop('SIGKILL');

  await unreachable('w2', true);
  await unreachable('w2', false);
  await unreachable('w3', true);
  await web.start();
  const { json } = await hooks.gets('hook', 2);
  assert.deepEqual(items(json.raised), ['w3 UNREACHABLE', 'w2 UNREACHABLE']);
  assert.deepEqual(items(json.cleared), ['w2 UNREACHABLE']);
  await mail.gets(2);

  await web.program.stop();
  await unreachable('w1', false);
  await web.start();
  const last = (await hooks.gets('hook', 3)).json;
  assert.deepEqual([items(last.raised), items(last.cleared)], [[], ['w1 UNREACHABLE']]);
  assert.match((await mail.gets(3)).subject, /Tür is reachable again at berlin$/);
});

test('failing receivers delay no other, lose nothing, and give no secret away', async (t) => {
  const { hooks, mail, web, unreachable } = await startShop(t, screens(2), {
    more: ['stuck', 'broken'],
  });
  hooks.answers = { stuck: 'hang', broken: 500 };
  mail.refuse = { 'ops@example.org': 451 };
  await unreachable('w1', true);
  await hooks.gets('hook', 1);
  await unreachable('w1', false);
  await hooks.gets('hook', 2);
  assert.equal(hooks.attempts.stuck, 1);

  const faulty = async (route) =>
    (await alerts(web)).routes.find(({ name }) => name === route).fault;
  for (const route of ['broken', 'ops']) await until(`a fault of ${route}`, () => faulty(route));
  const overview = await alerts(web);
  const faults = Object.fromEntries(overview.routes.map(({ name, fault }) => [name, fault]));
  assert.equal(faults.broken, 'the receiver answered HTTP 500');
  assert.match(faults.ops, /451/);
  const began = performance.now();
  assert.equal(await web.program.stop(), 0);
  const took = performance.now() - began;
  assert.ok(took < 6000, `it took ${took} ms to stop`);
  const shown = JSON.stringify(overview) + web.program.output;
  assert.ok(!shown.includes(hooks.secret) && !shown.includes(mail.password), shown);

  [hooks.answers, mail.refuse] = [{}, {}];
  await web.start();
  const text = 'Window 1 was unreachable for a while at berlin';
  assert.equal((await hooks.gets('stuck', 1)).json.text, text);
  assert.equal((await hooks.gets('broken', 1)).json.text, text);
  assert.equal((await mail.gets(1)).subject, text);
  assert.equal(hooks.taken('hook').length, 2);
});

test('a lost broker, a fault in health and a dead agent are each told once', async (t) => {
  const { broker, site, hooks, unreachable } = await startShop(t, screens(2), {
    site_offline_after: '15s',
  });
  await unreachable('w1', true);
  await hooks.gets('hook', 1);
  await broker.stop('SIGKILL');
  await hooks.gets('hook', 2);
  await broker.start();
  await hooks.gets('hook', 3);
  appendFileSync(site.inventoryFile, 'one,cell,too,many,and,then,some,more,of,them,still\n');
  assert.match(
    (await hooks.gets('hook', 4)).json.raised[0].detail,
    /inventory file was not loaded/,
  );
  await site.agent.stop('SIGKILL');
  const [offline] = (await hooks.gets('hook', 5)).json.raised;
  assert.equal(offline.detail, 'not watched: Window 1, Window 2');
  assert.deepEqual(hooks.texts('hook'), [
    'Window 1 is unreachable at berlin',
    'The console has lost the broker',
    'The console has the broker back',
    'Site berlin has a faulty inventory',
    'Site berlin is offline',
  ]);
});

test('maintenance and silence keep quiet, also while the console is down', async (t) => {
  const { site, hooks, web, unreachable } = await startShop(t, screens(3));
  const command = (id, action) => site.command({ target: { panels: [id] }, ...action });
  await command('w1', { silence: { alerts: ['UNREACHABLE'] } });
  await unreachable('w1', true);
  await until('a muted alert', async () => (await alerts(web)).alerts?.[0].muted);
  await web.program.stop();
  await command('w2', { maintenance: { note: 'new bracket' } });
  await unreachable('w2', true);
  await unreachable('w2', false);
  await command('w2', { release: true });
  await web.start();
  await unreachable('w3', true);
  await hooks.gets('hook', 1);
  await command('w1', { release: true });
  await hooks.gets('hook', 2);
  assert.deepEqual(hooks.texts('hook'), [
    'Window 3 is unreachable at berlin',
    'Window 1 is unreachable at berlin',
  ]);
});

test('each console has its own state file, and says when it cannot write it', async (t) => {
  const broker = await startBroker(t);
  await startPanels(t, broker.url, screens(1));
  const folder = temporaryFolder(t);
  for (const count of [1, 2]) {
    const web = await Console.prepare(t, broker.url);
    web.env = { STATE_DIRECTORY: folder };
    await web.start();
    const files = () => readdirSync(folder).filter((name) => /^console-\w+\.json$/.test(name));
    await until(`state file ${count}`, () => files().length === count);
  }

  const state_file = join(folder, 'damaged.json');
  writeFileSync(state_file, '{"alerts":');
  const damaged = await startConsole(t, broker.url, { notify: { state_file } });
  await damaged.program.prints(/set aside as \S+damaged.json.damaged/);

  const unwritable = join(folder, 'folder.json');
  mkdirSync(unwritable);
  const web = await startConsole(t, broker.url, { notify: { state_file: unwritable } });
  const [fault] = await until('a fault', async () => (await alerts(web)).faults);
  assert.match(fault, /^cannot write \S+folder.json: Is a directory/);
});

test('up notifies too, and keeps its state beside its database', async (t) => {
  const [hooks, simulator] = await Promise.all([startWebhooks(t), startSimulator(t, screens(1))]);
  const data = temporaryFolder(t);
  const notify = { gather: '1s', routes: [{ name: 'hook', webhook: hooks.url('hook') }] };
  writeFileSync(join(data, 'up.yaml'), JSON.stringify({ ...config, ...simulator.config, notify }));
  writeFileSync(join(data, 'screens.csv'), simulator.inventory);
  await simulator.unplug('w1');
  const ports = ['--mqtt-port', await freePort(), '--console-port', await freePort()];
  const args = ['up', 'screens.csv', '--config', 'up.yaml', '--data', data, ...ports];
  const env = { XDG_STATE_HOME: temporaryFolder(t) };
  const up = start(t, panelfleet, args, { cwd: data, env });
  await hooks.gets('hook', 1);
  assert.equal(await up.stop(), 0);
  assert.ok(readdirSync(data).includes('local.alerts.json'));

  await simulator.replug('w1');
  start(t, panelfleet, args, { cwd: data, env });
  await hooks.gets('hook', 2);
  assert.deepEqual(hooks.texts('hook'), [
    'Window 1 is unreachable at local',
    'Window 1 is reachable again at local',
  ]);
});
