// How an agent finds, loses and shares its broker, and what it says when it cannot connect.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { Broker, listen, startBroker } from '../support/broker.mjs';
import { atEnd, freePort, panelfleet, run, temporaryFolder, until } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { Site } from '../support/site.mjs';

async function prepareSite(t, url, mqtt = {}) {
  const { inventory, config } = await startSimulator(t, [{ id: 'a', profile: 'iiyama-classic' }]);
  return Site.prepare(t, { url, inventory, config: { ...config, mqtt } });
}

async function assertWorks(site, volume) {
  await site.status('online');
  await site.state('a');
  assert.equal((await site.set('a', { volume })).outcome, 'OK');
}

const count = (text, pattern) => text.split(pattern).length - 1;

/** Hands `greet` each client with its first bytes, and returns the URL. */
async function serve(t, greet) {
  const server = createServer((client) => {
    client.on('error', () => {}).once('data', (hello) => greet(client, hello));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  atEnd(t, () => server.close());
  return `mqtt://127.0.0.1:${server.address().port}`;
}

/** Stands before a broker, and turns away MQTT 5 as `refuse` does. */
function onlyOldMqtt(t, broker, refuse) {
  return serve(t, (client, hello) => {
    if (hello[hello.indexOf('MQTT') + 4] === 5) return refuse(client);
    const upstream = connect(broker.port, '127.0.0.1').on('error', () => client.destroy());
    upstream.write(hello);
    client.pipe(upstream).pipe(client);
  });
}

test('it starts with the broker down, and restores everything after a restart', async (t) => {
  const broker = await Broker.prepare(t);
  const site = await prepareSite(t, broker.url);
  await site.startAgent().prints(/connection refused/);
  for (const volume of [1, 2]) {
    await broker.start();
    await site.connect({ reconnectPeriod: 0 });
    await assertWorks(site, volume);
    await site.listener.sees(site.topic('panel/a/info'));
    await site.listener.sees(site.topic('panel/a/availability'), (text) => text === 'online');
    await broker.stop('SIGKILL');
  }
  await until('both losses', () => count(site.agent.stderr, 'lost the broker') === 2);
  assert.equal(count(site.agent.stderr, '(MQTT 5)'), 2);
  assert.ok(count(site.agent.stderr, 'connection refused') <= 3, site.agent.stderr);
  assert.equal(await site.agent.stop(), 0);
});

test('it fails over along its list, and back', async (t) => {
  const [first, second] = [await Broker.prepare(t), await startBroker(t)];
  const site = await prepareSite(t, second.url, {
    url: [first.url, second.url],
  });
  site.startAgent();
  await site.connect();
  await assertWorks(site, 1);

  await first.start();
  await second.stop('SIGKILL');
  site.url = first.url;
  await site.connect();
  await assertWorks(site, 2);
});

for (const [manner, refuse] of Object.entries({
  'says so': (client) => client.end(Buffer.from([0x20, 2, 0, 1])),
  'hangs up': (client) => client.destroy(),
})) {
  test(`it falls back to 3.1.1 when a broker ${manner}`, async (t) => {
    const broker = await startBroker(t);
    const site = await prepareSite(t, broker.url, {
      url: await onlyOldMqtt(t, broker, refuse),
    });
    await site.connect();
    await site.listener.publish(site.topic('panel/a/set/volume'), '99', {
      retain: true,
    });
    await site.startAgent().prints(/\(MQTT 3\.1\.1\)/);
    await assertWorks(site, 1);
    assert.equal(site.listener.all(site.topic('result')).length, 1);
    assert.equal((await site.cli('get', 'a', 'volume')).status, 0);
    await site.agent.stop('SIGKILL');
    await site.status('offline');
  });
}

test('a late will is contradicted, a predecessor is no rival, and a rival is seen', async (t) => {
  const broker = await startBroker(t);
  const site = await prepareSite(t, broker.url);
  await site.connect();
  site.startAgent();
  await site.status('online');
  await site.restartAgent('SIGKILL');
  const statuses = () => site.listener.all(site.topic('status')).length;
  const before = statuses();
  await site.listener.publish(site.topic('status'), 'offline', {
    retain: true,
  });
  await until('a contradiction', () => statuses() === before + 2);
  await assertWorks(site, 1);
  const healths = () => site.listener.all(site.topic('health'));
  assert.deepEqual([...new Set(healths().map(({ rival }) => rival))], [undefined]);

  const twin = await prepareSite(t, broker.url);
  twin.startAgent();
  const worried = () => new Set(healths().flatMap((it) => (it.rival ? [it.instance] : [])));
  await until('both to notice', () => worried().size === 2);
  assert.match((await site.cli('status')).stderr, /another agent runs under the same name/);

  await twin.agent.stop('SIGKILL');
  await site.listener.sees(site.topic('health'), ({ rival }) => !rival);
  await assertWorks(site, 2);
});

test('a wrong password and a refused publish are explained, without the password', async (t) => {
  const folder = temporaryFolder(t);
  const [users, acl, secret] = ['users', 'acl', 'secret'].map((name) => join(folder, name));
  execFileSync('mosquitto_passwd', ['-c', '-b', users, 'viewer', 'right-horse']);
  writeFileSync(acl, 'topic #\nuser viewer\ntopic read #\n');
  const broker = await startBroker(t, {
    settings: [`password_file ${users}`, `acl_file ${acl}`],
  });
  const site = await prepareSite(t, broker.url);
  await site.connect();
  site.startAgent();
  await site.state('a');
  const asViewer = (...args) =>
    site.cli(...args, '--username', 'viewer', '--password-file', secret);

  writeFileSync(secret, 'wrong-horse\n');
  const stranger = await asViewer('status');
  assert.equal(stranger.status, 1);
  assert.match(stranger.stderr, /not authorised as 'viewer'; check the username and password/);
  assert.doesNotMatch(stranger.stderr, /horse/);

  writeFileSync(secret, 'right-horse\n');
  assert.match((await asViewer('status')).stdout, /^a +.*ONLINE/m);
  const refused = await asViewer('set', 'a', 'volume=1');
  assert.equal(refused.status, 1);
  assert.match(refused.stderr, /refused to publish to panelfleet\/hq\/command \(not authorized\)/);

  const gagged = await prepareSite(t, broker.url, {
    username: 'viewer',
    password_file: secret,
  });
  await gagged
    .startAgent()
    .prints(/refused to publish to panelfleet\/hq\/.*check this user's rights/);
  await gagged.agent.stop();
  assert.equal(count(gagged.agent.stderr, 'refused to publish to panelfleet/'), 1);
  assert.doesNotMatch(gagged.agent.stderr, /horse/);
});

// Mosquitto's ACL file filters what is delivered, and never refuses a subscription itself.
test('a refused subscription is explained', async (t) => {
  const url = await serve(t, (client) => {
    client.write(Buffer.from([0x20, 3, 0, 0, 0]));
    client.once('data', ([, , ...id]) =>
      client.write(Buffer.from([0x90, 4, id[0], id[1], 0, 0x87])),
    );
  });
  const site = await prepareSite(t, url);
  await site
    .startAgent()
    .prints(/refused to subscribe to panelfleet\/hq\/command \(not authorized/);
  assert.equal(await site.agent.stop(), 0);
});

test('each way in which TLS can fail has its own message', async (t) => {
  const folder = temporaryFolder(t);
  const file = (name) => join(folder, name);
  const certify = (name, ...more) => {
    const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes'];
    const files = ['-keyout', `${name}.key`, '-out', `${name}.crt`, '-subj', `/CN=${name}`];
    execFileSync('openssl', ['req', '-x509', ...key, ...files, ...more], {
      cwd: folder,
      stdio: 'pipe',
    });
  };
  const signed = ['-CA', 'ca.crt', '-CAkey', 'ca.key'];
  certify('ca');
  certify('stranger');
  certify('client', ...signed);
  certify('broker', ...signed, '-addext', 'subjectAltName=DNS:localhost');
  const port = await freePort();
  const broker = await startBroker(t, {
    settings: [
      `listener ${port} 127.0.0.1`,
      `cafile ${file('ca.crt')}`,
      `certfile ${file('broker.crt')}`,
      `keyfile ${file('broker.key')}`,
      'require_certificate true',
    ],
  });
  const listener = await listen(t, broker.url);
  await listener.publish('panelfleet/hq/status', 'online', { retain: true });

  const url = `mqtts://localhost:${port}`;
  const trust = (name) => ['--ca-file', file(name)];
  const as = (name, key = name) => [
    '--cert-file',
    file(`${name}.crt`),
    '--key-file',
    file(`${key}.key`),
  ];
  const status = (...args) => run(panelfleet, ['status', '--url', ...args]);
  assert.equal((await status(url, ...trust('ca.crt'), ...as('client'))).status, 0);
  for (const [message, ...args] of [
    [/certificate is not trusted.*ca_file/, url, ...trust('stranger.crt'), ...as('client')],
    [/certificate is not trusted/, url, ...as('client')],
    [
      /host name mismatch.*127\.0\.0\.1/,
      `mqtts://127.0.0.1:${port}`,
      ...trust('ca.crt'),
      ...as('client'),
    ],
    [/requires a client certificate/, url, ...trust('ca.crt')],
    [/refused the client certificate/, url, ...trust('ca.crt'), ...as('stranger')],
    [/key_file .* is not the unencrypted PEM key/, url, ...trust('ca.crt'), ...as('client', 'ca')],
    [/ca_file .*No such file/, url, ...trust('missing.crt')],
    [/is that a TLS port/, `mqtts://localhost:${broker.port}`, ...trust('ca.crt')],
    [/does it need mqtts/, `mqtt://localhost:${port}`],
  ]) {
    const { status: exit, stderr } = await status(...args);
    assert.match(stderr, message);
    assert.equal(exit, 1);
  }
});
