// What the console refuses, and how it says so.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { Console, password, startConsole } from '../support/console.mjs';
import { atEnd, until } from '../support/program.mjs';

const users = { ada: 'operator', vic: 'viewer' };
const commands = { commands: { hq: { target: { all: true }, set: { power: 'off' } } } };

async function rawSocket(t, web) {
  const socket = connect(web.port, '127.0.0.1').on('error', () => {});
  atEnd(t, () => socket.destroy());
  await once(socket, 'connect');
  return socket;
}

test('a console without a login', async (t) => {
  const web = await startConsole(t, (await startBroker(t)).url);
  const status = async (path, options) => (await web.request(path, options)).status;

  await t.test('sends a policy that allows nothing inline or from outside', async () => {
    for (const path of ['/', '/api/session', '/nothing']) {
      const policy = (await web.request(path)).headers['content-security-policy'];
      assert.match(policy, /default-src 'none'.*frame-ancestors 'none'/);
      assert.doesNotMatch(policy, /unsafe|http|data:|\*/);
    }
  });

  await t.test('serves the page once, and then says that it has not changed', async () => {
    const { headers, body } = await web.request('/app.js');
    assert.ok(body.length > 10_000);
    assert.equal(await status('/app.js', { headers: { 'if-none-match': headers.etag } }), 304);
    assert.equal((await web.request('/app.js', { method: 'HEAD' })).body, '');
  });

  await t.test('checks Host, Origin and the type of a post', async () => {
    const foreign = await web.request('/', { headers: { host: 'rebound.example.org' } });
    assert.equal(foreign.status, 421);
    assert.match(foreign.body, /console\.hosts/);
    const post = (headers) => status('/api/commands', { json: commands, headers });
    assert.equal(await post({ origin: 'https://example.org' }), 403);
    assert.equal(await post({ 'content-type': 'text/plain' }), 415);
    assert.equal(await post({ origin: web.url.slice(0, -1) }), 200);
  });

  await t.test('refuses to be published by a proxy', async () => {
    const { status, body } = await web.request('/', {
      headers: { 'x-forwarded-for': '127.0.0.9' },
    });
    assert.equal(status, 403);
    assert.match(body, /needs a login/);
  });

  await t.test('names what is wrong with a request', async () => {
    assert.equal((await web.request('/api/commands')).headers.allow, 'POST');
    assert.match((await web.request('/api/commands', { json: { typo: 1 } })).body, /typo/);
    const large = await web.request('/api/commands', { body: ' '.repeat(257 * 1024) });
    assert.deepEqual([large.status, large.body], [413, 'The limit for a request is 256 KiB.\n']);
    assert.equal(await status('/', { headers: { padding: 'x'.repeat(17 * 1024) } }), 431);
    assert.match(await text((await rawSocket(t, web)).end('\x16\x03\x01 hello\r\n\r\n')), / 400 /);
  });

  await t.test('takes more only for a file, whether or not the length is stated', async () => {
    const post = (path, kib, headers) => status(path, { body: '{}'.padStart(kib * 1024), headers });
    for (const headers of [{}, { 'transfer-encoding': 'chunked' }]) {
      assert.equal(await post('/api/reach', 257, headers), 413);
      assert.equal(await post('/api/holidays', 2048, headers), 400);
      assert.equal(await post('/api/holidays', 2049, headers), 413);
      assert.equal(await post('/api/inventory/import', 11 * 1024 + 1, headers), 413);
    }
  });

  await t.test('makes room when idle connections fill it', async () => {
    const sockets = [];
    for (let i = 0; i < 300; ++i) sockets.push((await rawSocket(t, web)).resume());
    assert.equal(await status('/api/session'), 200);
    await until('the oldest to be closed', () => sockets[0].closed);
    assert.equal(sockets.at(-1).closed, false);
  });

  await t.test('hangs up on a request that only trickles in', async () => {
    const began = performance.now();
    const socket = (await rawSocket(t, web)).resume();
    socket.write('GET / HTTP/1.1\r\nSlow: ');
    const trickle = setInterval(() => socket.write('x'), 200);
    await until('the connection to be closed', () => socket.closed).finally(() =>
      clearInterval(trickle),
    );
    assert.ok(performance.now() - began >= 10_000, 'it was not given its ten seconds');
  });

  await t.test('stops cleanly with a page open', async () => {
    (await web.open('/api/fleet')).on('error', () => {}).resume();
    assert.equal(await web.program.stop(), 0);
  });
});

test('a console that others could reach does not start without a users file', async (t) => {
  const { url } = await startBroker(t);
  const refused = async (options, args = []) => {
    const { status, stderr } = await (await Console.prepare(t, url, options)).cli(args);
    assert.equal(status, 2);
    assert.match(stderr, /panelfleet console user add/);
  };
  await refused({}, ['--listen', '0.0.0.0']);
  await refused({ hosts: ['screens.example.org'] });
});

test('a console with a login', async (t) => {
  const hosts = ['screens.example.org'];
  const web = await startConsole(t, (await startBroker(t)).url, { users, hosts });
  const status = async (path, options) => (await web.request(path, options)).status;
  const signIn = (user, password, headers) =>
    web.request('/api/session', { json: { user, password }, headers });

  await t.test('keeps only hashes, in a private file', async () => {
    const file = readFileSync(web.usersFile, 'utf8');
    assert.match(file, /^ada:operator:\$argon2id\$/m);
    assert.ok(!file.includes(password));
    assert.equal(statSync(web.usersFile).mode & 0o777, 0o600);
    assert.equal((await web.cli(['user', 'list'])).stdout, 'operator  ada\nviewer    vic\n');
    const short = await web.cli(['user', 'add', 'bob', '--role', 'viewer'], 'short\n');
    assert.match(short.stderr, /at least 8/);
  });

  await t.test('tells a stranger nothing', async () => {
    for (const path of ['/api/fleet', '/api/state', '/api/download?report=assets', '/metrics']) {
      assert.equal(await status(path), 401, path);
    }
    for (const path of [
      '/api/query',
      '/api/preview',
      '/api/reach',
      '/api/dry-run',
      '/api/holidays',
      '/api/commands',
    ]) {
      assert.equal(await status(path, { json: {} }), 401, path);
    }
    const [unknown, mistaken] = [await signIn('nobody', password), await signIn('vic', 'wrong')];
    assert.deepEqual([unknown.status, mistaken.status, unknown.body], [401, 401, mistaken.body]);
  });

  await t.test('lets a viewer look and not command', async () => {
    const headers = await web.signIn('vic');
    assert.equal(await status('/api/download?report=assets', { headers }), 200);
    assert.equal(await status('/api/commands', { json: commands, headers }), 403);
    const edit = { sites: ['hq'], edit: { delete_policy: 'evening' } };
    assert.equal(await status('/api/dry-run', { json: edit, headers }), 200);
    assert.equal(await status('/api/holidays', { json: {}, headers }), 403);
  });

  await t.test('sets a cookie that scripts and other sites cannot use', async () => {
    const { headers } = await signIn('Ada', password, { origin: 'https://screens.example.org' });
    assert.match(headers['set-cookie'][0], /HttpOnly; SameSite=Strict; Secure$/);
  });

  await t.test('forgets a session on signing out', async () => {
    const headers = await web.signIn('ada');
    await web.request('/api/session', { method: 'DELETE', headers });
    assert.equal(await status('/api/commands', { json: commands, headers }), 401);
  });

  await t.test('takes Basic credentials for the metrics alone', async () => {
    const basic = (pair) => ({ headers: { authorization: `Basic ${btoa(pair)}` } });
    assert.equal(await status('/metrics', basic(`vic:${password}`)), 200);
    assert.equal(await status('/metrics', basic('vic:wrong')), 401);
    assert.equal(await status('/api/fleet', basic(`vic:${password}`)), 401);
  });

  await t.test('limits guesses, even parallel ones, without locking others out', async () => {
    const guesser = { 'x-forwarded-for': '127.0.0.66' };
    const guesses = Array.from({ length: 8 }, (_, i) => signIn('ada', `guess ${i}`, guesser));
    const statuses = (await Promise.all(guesses)).map(({ status }) => status).sort();
    assert.deepEqual(statuses, [401, 401, 401, 401, 401, 429, 429, 429]);
    assert.equal((await signIn('ada', password, guesser)).status, 429);
    assert.equal((await signIn('ada', password)).status, 200);
    assert.doesNotMatch(web.program.output, /guess \d|correct horse/);
  });

  await t.test('ends the stream of a user who is removed', async () => {
    const headers = await web.signIn('vic');
    const stream = (await web.open('/api/fleet', { headers })).resume();
    assert.equal((await web.cli(['user', 'remove', 'vic'])).status, 0);
    await until('the stream to end', () => stream.readableEnded);
    assert.equal(await status('/api/fleet', { headers }), 401);
  });
});
