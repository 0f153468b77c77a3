// The first admin, and managing users over HTTP.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync, statSync } from 'node:fs';
import { test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { password, startConsole } from '../support/console.mjs';
import { until } from '../support/program.mjs';

const cookieOf = ({ headers }) => ({ cookie: headers['set-cookie'][0].split(';')[0] });
const tokenOf = async (web) => (await web.program.prints(/#\/setup\?token=(\w{64})/))[1];
const setUp = (web, user, token) => web.request('/api/setup', { json: { user, password, token } });

test('only the set-up link makes the first admin, and only once', async (t) => {
  const web = await startConsole(t, (await startBroker(t)).url, { users: {} });
  const old = await tokenOf(web);
  await web.program.stop('SIGKILL');
  const token = await tokenOf(await web.start());
  const file = `${web.usersFile}.setup-link`;
  assert.equal(readFileSync(file, 'utf8'), `${web.url}#/setup?token=${token}\n`);
  assert.equal(statSync(file).mode & 0o777, 0o600);

  assert.equal((await web.request('/api/fleet')).status, 401);
  for (const wrong of [undefined, old, token.slice(1)]) {
    assert.equal((await setUp(web, 'eve', wrong)).status, 403);
  }
  assert.match((await setUp(web, 'no spaces', token)).body, /cannot be a user name/);

  const race = await Promise.all(['ada', 'bob', 'cy'].map((name) => setUp(web, name, token)));
  const winners = race.filter(({ status }) => status === 200);
  assert.equal(winners.length, 1);
  const { body } = await web.request('/api/users', { headers: cookieOf(winners[0]) });
  assert.deepEqual(JSON.parse(body).users, [
    { user: JSON.parse(winners[0].body).user, role: 'ADMIN' },
  ]);
  assert.ok(!existsSync(file));
  assert.equal((await setUp(web, 'eve', token)).status, 403);
});

test('users with no admin work, and get one by the link', async (t) => {
  const users = { ada: 'operator', vic: 'viewer' };
  const web = await startConsole(t, (await startBroker(t)).url, { users });
  const headers = await web.signIn('ada');
  assert.equal(
    (await web.request('/api/setup', { json: { user: 'ada', password }, headers })).status,
    403,
  );
  assert.equal((await setUp(web, 'ada', await tokenOf(web))).status, 200);
  assert.equal((await web.cli(['user', 'list'])).stdout, 'admin     ada\nviewer    vic\n');
});

test('logins that were turned on stay on', async (t) => {
  const web = await startConsole(t, (await startBroker(t)).url);
  assert.equal((await setUp(web, 'ada')).status, 200);
  assert.equal((await setUp(web, 'eve')).status, 403);
  await web.program.stop();
  await web.start();
  assert.equal((await web.request('/api/fleet')).status, 401);
  assert.equal((await web.cli(['user', 'list'])).stdout, 'admin     ada\n');

  rmSync(web.configFile.replace(/yaml$/, 'users'));
  await until('the loss to be seen', async () => (await web.request('/api/setup')).body === '{}');
  assert.equal((await web.request('/api/fleet')).status, 401);
  assert.equal((await setUp(web, 'eve')).status, 403);
});

test('managing users', async (t) => {
  const users = { ada: 'admin', olga: 'operator' };
  const web = await startConsole(t, (await startBroker(t)).url, { users });
  const admin = await web.signIn('ada');
  const send = (method, json, headers = admin) =>
    web.request('/api/users', { method, json, headers });
  const remove = (user, headers = admin) =>
    web.request(`/api/users?user=${user}`, { method: 'DELETE', headers });
  const roleOf = async (headers) =>
    JSON.parse((await web.request('/api/session', { headers })).body).role;

  await t.test('is for admins', async () => {
    const promotion = { user: 'olga', role: 'ADMIN', password };
    for (const [headers, status] of [
      [{}, 401],
      [await web.signIn('olga'), 403],
    ]) {
      assert.equal((await send('GET', undefined, headers)).status, status);
      assert.equal((await send('POST', promotion, headers)).status, status);
      assert.equal((await send('PUT', promotion, headers)).status, status);
      assert.equal((await remove('ada', headers)).status, status);
    }
  });

  await t.test('adds, promotes and removes, and each change ends the sessions', async () => {
    const added = await send('POST', { user: 'Vic', role: 'VIEWER', password });
    assert.deepEqual(JSON.parse(added.body).users.at(-1), { user: 'vic', role: 'VIEWER' });
    let vic = await web.signIn('vic');
    await send('PUT', { user: 'vic', role: 'OPERATOR' });
    assert.equal(await roleOf(vic), undefined);
    vic = await web.signIn('vic');
    assert.equal(await roleOf(vic), 'OPERATOR');
    await remove('vic');
    assert.equal(await roleOf(vic), undefined);
  });

  await t.test('keeps the last admin, also from the terminal', async () => {
    assert.match((await remove('ada')).body, /last admin/);
    assert.match((await send('PUT', { user: 'ada', role: 'VIEWER' })).body, /last admin/);
    assert.match((await web.cli(['user', 'remove', 'ada'])).stderr, /last admin/);
    assert.equal(await roleOf(admin), 'ADMIN');
  });

  await t.test('loses nothing that the terminal changes at the same time', async () => {
    await Promise.all(
      ['a', 'b'].flatMap((name) => [
        send('POST', { user: `web-${name}`, role: 'VIEWER', password }),
        web.cli(['user', 'add', `cli-${name}`, '--role', 'viewer'], password),
      ]),
    );
    assert.equal((await web.cli(['user', 'list'])).stdout.match(/(web|cli)-[ab]/g).length, 4);
  });

  await t.test('lets anyone change their own password, given the current one', async () => {
    const [here, elsewhere] = [await web.signIn('web-a'), await web.signIn('web-a')];
    const change = (current_password) =>
      web.request('/api/password', {
        json: { current_password, new_password: 'battery staple' },
        headers: here,
      });
    assert.equal((await change('a guess')).status, 403);
    assert.equal(await roleOf(cookieOf(await change(password))), 'VIEWER');
    assert.equal(await roleOf(elsewhere), undefined);
    const json = { user: 'web-a', password: 'battery staple' };
    assert.equal((await web.request('/api/session', { json })).status, 200);
  });

  await t.test('never repeats a password', async () => {
    const { status, body } = await send('POST', { user: 'bob', role: password });
    assert.equal(status, 400);
    assert.doesNotMatch(body + web.program.output, /correct horse|battery staple|a guess/);
  });
});
