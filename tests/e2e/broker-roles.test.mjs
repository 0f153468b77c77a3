// What the shipped broker set-ups let each login do. No agent is needed for that.
import assert from 'node:assert/strict';
import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { listen } from '../support/broker.mjs';
import { Centre, startOneMachine } from '../support/central.mjs';
import { until } from '../support/program.mjs';

const notAuthorized = { code: 135 };

// A topic, who may write it, and who may read it. `hq` and `depot` are agents.
const people = 'operator automation viewer';
const inBothEncodings = [
  ['hq/panel/a/state', 'hq', `hq ${people}`],
  ['hq/health', 'hq', `hq ${people}`],
  ['hq/policy/a', 'hq', `hq ${people}`],
  ['hq/event', 'hq', `hq ${people}`],
  ['hq/result', 'hq', `hq ${people}`],
  ['hq/command', 'hq operator', `hq ${people}`],
  ['hq/query', `hq ${people}`, `hq ${people}`],
  ['all/command', 'operator', `hq depot ${people}`],
];
const rights = [
  ...inBothEncodings.map(([topic, ...who]) => [`panelfleet/${topic}`, ...who]),
  ...inBothEncodings.map(([topic, ...who]) => [`panelfleet-pb/${topic}`, ...who]),
  ['panelfleet/hq/status', 'hq', `hq ${people}`],
  ['panelfleet/hq/panel/a/set', 'hq operator automation', `hq ${people}`],
  ['panelfleet/hq/panel/a/set/power', 'hq operator automation', `hq ${people}`],
  ['panelfleet/all/tag/lobby/set/power', 'operator automation', `hq depot ${people}`],
  ['homeassistant/device/panelfleet_hq/panel-a/config', 'hq automation', 'hq automation'],
  ['homeassistant/device/other/config', 'automation', 'automation'],
  ['homeassistant/status', 'automation', 'hq depot automation'],
];

test('each role writes and reads what it should, and nothing else', async (t) => {
  const centre = await Centre.prepare(t);
  const logins = {
    hq: await centre.addSite('hq'),
    depot: await centre.addSite('depot', '--certificate'),
    operator: await centre.addUser('olga', 'operator', '--certificate'),
    automation: await centre.addUser('ha', 'home-automation'),
    viewer: await centre.addUser('vic', 'viewer'),
  };
  await centre.broker.start();
  const names = Object.keys(logins);
  const clients = {};
  for (const name of names) clients[name] = await logins[name].listen();

  for (const [topic, writers] of rights) {
    for (const name of names) {
      const sent = clients[name].publish(topic, name);
      if (writers.split(' ').includes(name)) await sent;
      else await assert.rejects(sent, notAuthorized, `${name} wrote ${topic}`);
    }
  }
  await clients.operator.publish('panelfleet/all/command', 'end');
  for (const name of names) await clients[name].sees('panelfleet/all/command', (v) => v === 'end');
  for (const [topic, , readers] of rights) {
    assert.equal(names.filter((name) => clients[name].latest.has(topic)).join(' '), readers, topic);
  }
});

test('a stranger cannot connect', async (t) => {
  const [centre, elsewhere] = [await Centre.prepare(t), await Centre.prepare(t)];
  const member = await centre.addUser('olga', 'operator');
  const holder = await centre.addUser('carl', 'operator', '--certificate');
  const { cert, key } = (await elsewhere.addUser('carl', 'operator', '--certificate')).options;
  await centre.broker.start();

  const once = { reconnectPeriod: 0 };
  const anonymous = { username: undefined, password: undefined };
  await assert.rejects(member.listen({ ...once, ...anonymous }), notAuthorized);
  await assert.rejects(member.listen({ ...once, password: 'guess' }), notAuthorized);

  // When TLS fails, a client may see only that the connection closed. The broker logs the cause.
  const { program } = centre.broker;
  for (const [connect, cause] of [
    [() => holder.listen({ ...once, cert, key }), /certificate verify failed/],
    [() => holder.listen({ ...once, cert: undefined, key: undefined }), /did not return a cert/],
    [() => listen(t, member.mqtt.url.replace('mqtts', 'mqtt'), once), /wrong version number/],
  ]) {
    assert.doesNotMatch(program.output, cause);
    await assert.rejects(connect);
    await program.prints(cause);
  }
  await Promise.all([member.listen(), holder.listen()]);
});

test('a removed login stays void, also when its name is used again', async (t) => {
  const centre = await Centre.prepare(t);
  const olga = await centre.addUser('olga', 'operator');
  const carl = await centre.addUser('carl', 'operator', '--certificate');
  await centre.broker.start();
  const old = await carl.listen();
  await old.publish('panelfleet/hq/command', '{}');

  await centre.succeed('remove', 'olga');
  await centre.succeed('remove', 'carl');
  rmSync(carl.folder, { recursive: true });
  const again = await centre.addUser('carl', 'operator', '--certificate');
  await centre.reload();

  await assert.rejects(olga.listen({ reconnectPeriod: 0 }), notAuthorized);
  await assert.rejects(old.publish('panelfleet/hq/command', '{}'), notAuthorized);
  await (await again.listen()).publish('panelfleet/hq/command', '{}');
  assert.equal(await centre.succeed('list'), 'carl operator\n');
});

test('the script keeps secrets private and refuses what is wrong', async (t) => {
  const centre = await Centre.prepare(t);
  const hq = await centre.addSite('hq');
  for (const secret of [hq.mqtt.password_file, join(centre.etc, 'panelfleet/ca.key')]) {
    assert.equal(statSync(secret).mode & 0o077, 0, secret);
  }
  const passwords = readFileSync(join(centre.etc, 'panelfleet/passwords'), 'utf8');
  assert.ok(passwords.startsWith('site-hq:$') && !passwords.includes(hq.password));

  for (const [args, complaint] of [
    [['add-site', 'hq'], /exists already/],
    [['add-site', 'all'], /reserved/],
    [['add-site', '+'], /not a name/],
    [['add-site', 'a\ntopic #'], /not a name/],
    [['add-site', 'depot', '--cert'], /unknown option/],
    [['add-user', 'site-depot', 'viewer'], /for add-site/],
    [['add-user', 'eve', 'agent'], /not a user's role/],
    [['add-user', 'eve'], /needs a name and a role/],
    [['remove', 'nobody'], /no login/],
    [['init', 'a,b'], /not a host name/],
  ]) {
    const { status, stderr } = await centre.script(...args);
    assert.equal(status, 2, args.join(' '));
    assert.match(stderr, complaint);
  }
  assert.equal(await centre.succeed('list'), 'site-hq agent\n');
});

test('renewing the certificate keeps every login', async (t) => {
  const centre = await Centre.prepare(t);
  const logins = [await centre.addSite('hq'), await centre.addSite('depot', '--certificate')];
  await centre.succeed('init', '127.0.0.1', 'broker.example.com');
  await centre.broker.start();
  for (const login of logins) await login.listen({ servername: 'broker.example.com' });
});

test('a new subscriber gets all of 12,000 retained topics', async (t) => {
  const centre = await Centre.prepare(t);
  const hq = await centre.addSite('hq');
  await centre.broker.start();
  const { url } = await startOneMachine(t);

  for (const connect of [(more) => hq.listen(more), (more) => listen(t, url, more)]) {
    const writer = await connect({ filter: 'unused', protocolVersion: 4 });
    const retain = (_, i) =>
      writer.publish(`panelfleet/hq/panel/${i}/info`, '{}', { retain: true });
    await Promise.all(Array.from({ length: 12_000 }, retain));
    const reader = await connect();
    await until('every topic', () => reader.latest.size === 12_000, 90_000);
  }
});
