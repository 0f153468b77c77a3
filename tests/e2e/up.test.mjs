import assert from 'node:assert/strict';
import { once } from 'node:events';
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { atEnd, freePort, jsonLines, until } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { anyPorts, machine } from '../support/up.mjs';

function brokerOf({ pid }) {
  return Number(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8'));
}

function isAlive(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

async function assertNoSchedules(user) {
  const { status, stdout } = await user.cli('schedule', 'list', '--json');
  assert.deepEqual([status, stdout], [0, '']);
}

/** Makes sure that something listens on `port`. */
async function occupy(t, port) {
  const server = createServer().listen(port, '127.0.0.1');
  atEnd(t, () => server.close());
  await once(server, 'listening').catch((error) => assert.equal(error.code, 'EADDRINUSE'));
}

/** Follows what `up` printed: switches its first panel off, kills `up`, and finds that in history. */
async function followTheWelcome(user, flags) {
  const args = [...flags, '--mqtt-port', await freePort(), '--console-port', await freePort()];
  const { program, listener } = await user.up(args);
  const [publish, site, panel] = program.stdout.match(
    /mosquitto_pub .* panelfleet\/(.*)\/panel\/(.*)\/set.*/,
  );
  await listener.sees(`panelfleet/${site}/panel/${panel}/state`, ({ power }) => power === 'ON');
  await user.shell(publish);
  assert.equal((await listener.sees(`panelfleet/${site}/result`)).outcome, 'OK');
  const wentOff = (event) => event.name === 'power' && event.value === 'OFF';
  await until('the event', () => listener.all(`panelfleet/${site}/event`).some(wentOff));

  const broker = brokerOf(program);
  await program.stop('SIGKILL');
  const again = await user.up(args);
  assert.ok(!isAlive(broker));
  await again.listener.sees(`panelfleet/${site}/status`, (status) => status === 'online');
  const [history] = again.program.stdout.match(/\S+ history .*/);
  assert.ok(jsonLines((await user.shell(`${history} --json`)).stdout).some(wentOff));
  return again;
}

test('the simulated fleet has every family, and does what the welcome says', async (t) => {
  const user = machine(t);
  const { program, listener, page } = await followTheWelcome(user, []);

  const panels = jsonLines(
    (await user.cli('check', '--json', join(user.home, 'panelfleet/simulated/panels.csv'))).stdout,
  );
  assert.equal(new Set(panels.map(({ profile }) => profile)).size, 10);
  for (const { id } of panels) {
    await listener.sees(`panelfleet/demo/panel/${id}/state`, ({ link }) => link === 'ONLINE');
  }
  assert.match(await (await fetch(page)).text(), /Panelfleet/);

  const suggested = program.stdout.match(/^ {2}\S*panelfleet .*/gm);
  assert.match(suggested.join(), / status.* history /);
  for (const line of suggested) {
    const { status, stderr } = await user.shell(line);
    assert.equal(status, 0, `${line}: ${stderr}`);
  }
  const [subscribe] = program.stdout.match(/mosquitto_sub .*/);
  assert.match((await user.shell(`${subscribe} -C 30`)).stdout, /panel\/.*\/state {"site"/);
});

test('real panels work the same, and never share a database with simulated ones', async (t) => {
  const user = machine(t);
  const demo = await user.up(['--site', 'hq', ...anyPorts]);
  await demo.listener.sees('panelfleet/hq/panel/wall-3/state');
  await demo.program.stop();

  const simulator = await startSimulator(t, [{ id: 'mine', profile: 'iiyama-classic' }]);
  const file = join(user.home, 'my-panels.csv');
  writeFileSync(file, simulator.inventory);
  const flags = [file, '--site', 'hq', '--wake-on-lan', simulator.config.wake_on_lan.address];
  const { program } = await followTheWelcome(user, flags);
  const events = jsonLines((await user.cli('history', '--json')).stdout);
  assert.deepEqual([...new Set(events.map(({ panel }) => panel))], ['mine']);
  await assertNoSchedules(user);

  appendFileSync(file, 'broken,row\n');
  await program.prints(/my-panels.csv:3: row 3/);
  const loads = () => program.stderr.match(/has 1 panel/g).length;
  writeFileSync(file, simulator.inventory);
  await until('a reload', () => loads() === 2);
  program.child.kill('SIGHUP');
  await until('a reload on SIGHUP', () => loads() === 3);
});

test('the example schedule governs panels, and stays deleted', async (t) => {
  const user = machine(t);
  const { program, listener } = await user.up();
  await listener.sees(
    'panelfleet/demo/panel/cafe-1/state',
    (state) => state.schedule === 'nightly-rest' && state.next_switch,
  );
  assert.equal((await user.cli('schedule', 'delete', 'nightly-rest')).status, 0);
  await program.stop();

  const again = await user.up();
  await again.listener.sees('panelfleet/demo/panel/cafe-1/state');
  await assertNoSchedules(user);
});

test('it copes with taken ports and a dying broker, and stops cleanly', async (t) => {
  await occupy(t, 1883);
  await occupy(t, 8080);
  const user = machine(t);
  const { program, listener, port, page } = await user.up(['--home-assistant']);
  assert.notEqual(port, '1883');
  assert.notEqual(new URL(page).port, '8080');

  await listener.sees('panelfleet/demo/status', (status) => status === 'online');
  listener.latest.clear();
  process.kill(brokerOf(program), 'SIGKILL');
  await program.prints(/the broker has stopped/);
  await listener.sees('panelfleet/demo/status', (status) => status === 'online');
  await listener.client.subscribeAsync('homeassistant/#');
  await until('discovery', () => listener.messages.some(({ topic }) => /^homeass/.test(topic)));

  const broker = brokerOf(program);
  assert.equal(await program.stop('SIGINT'), 0);
  await listener.sees('panelfleet/demo/status', (status) => status === 'offline');
  assert.ok(!isAlive(broker));
  assert.ok(!existsSync(join(user.home, 'panelfleet/up.yaml')));
});

test('what keeps it from starting is named', async (t) => {
  const user = machine(t);
  const refused = async (flags, pattern) => {
    const { status, stderr } = await user.cli('up', ...flags);
    assert.match(stderr, pattern);
    assert.equal(status, 2);
  };
  const port = await freePort();
  await occupy(t, port);
  await refused(['--mqtt-port', port], /cannot listen on port \d+: Address already in use/);
  await refused(['--site', 'all'], /--site: 'all' stands for every site/);
  await refused(['nowhere.csv'], /nowhere.csv: cannot open/);

  await refused(['--listen', 'a b'], /--listen: 'a b' is not a host name/);
  await refused(['--listen', '127.0.0.1:9', '--console-port', 0], /both give a port/);

  const config = join(user.home, 'mine.yaml');
  writeFileSync(config, 'site: hq\nmqtt:\n  url: mqtt://127.0.0.1\nConsole.listen: 127.0.0.1\n');
  await refused(
    ['--config', config],
    /mine.yaml:1: `up` sets 'site' itself.*--site NAME\n.*:3: .*'mqtt.url'.*\n.*:4: .*--listen/,
  );
  writeFileSync(config, 'poll:\n  staus: 1s\n');
  await refused(['--config', config], /mine.yaml:2: unknown key 'poll.staus'/);

  const { program } = await user.up();
  await refused(
    anyPorts,
    new RegExp(`process ${program.pid}\\) is already running.*A second site`),
  );
  assert.ok(existsSync(join(user.home, 'panelfleet/up.yaml')));
});

test('a second one says that it is a fleet of its own', async (t) => {
  const user = machine(t);
  const first = await user.up(['--real', '--site', 'hq', ...anyPorts]);
  assert.doesNotMatch(first.program.stdout, /Another/);
  const elsewhere = ['--real', '--data', join(user.home, 'other'), ...anyPorts];
  const { program } = await user.up(elsewhere);
  assert.match(
    program.stdout,
    /Another `panelfleet up` is running, with the site hq.*\n.*A second site/,
  );

  await program.stop('SIGKILL');
  await first.program.stop();
  assert.doesNotMatch((await user.up(anyPorts)).program.stdout, /Another/);
});
