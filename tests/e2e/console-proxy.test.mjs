// A console with no login, behind a real nginx and called directly.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { password, startAll } from '../support/console.mjs';
import { startNginx } from '../support/nginx.mjs';
import { run } from '../support/program.mjs';

const setPower = (power) => ({ commands: { hq: { target: { all: true }, set: { power } } } });

const setUps = {
  bare: '',
  host: 'proxy_set_header Host $host;',
  modern: 'proxy_http_version 1.1;',
  websockets: 'proxy_http_version 1.1; proxy_set_header Connection upgrade;',
  real: 'proxy_http_version 1.1; proxy_set_header Connection ""; proxy_set_header X-Real-IP $remote_addr;',
};

test('a console with no login', async (t) => {
  const { web, site } = await startAll(t, [{ id: 'lobby', profile: 'iiyama-classic' }]);
  const nginx = await startNginx(
    t,
    Object.entries(setUps).map(
      ([name, lines]) => `location /${name}/ { proxy_pass ${web.url}; ${lines} }`,
    ),
  );

  for (const name of Object.keys(setUps)) {
    await t.test(`refuses all that comes through nginx: ${name}`, async () => {
      const headers = name === 'modern' ? { 'user-agent': 'curl/7.88.1' } : {};
      for (const [path, json] of [
        ['', undefined],
        ['api/commands', setPower('off')],
        ['api/setup', { user: 'eve', password }],
      ]) {
        const { status, body } = await nginx.request(`/${name}/${path}`, { json, headers });
        assert.equal(status, 403, path);
        assert.match(body, /behind a proxy needs a login/);
      }
    });
  }

  await t.test('still obeys scripts that call it directly', async () => {
    const python = `import sys, urllib.request as r
print(r.urlopen(r.Request(sys.argv[1], sys.argv[2].encode(), {'Content-Type': 'application/json'})).read().decode())`;
    const url = `${web.url}api/commands`;
    const body = JSON.stringify(setPower('on'));
    const headers = { 'Content-Type': 'application/json' };
    for (const answer of [
      (await run('python3', ['-c', python, url, body], { env: { no_proxy: '*' } })).stdout,
      await (await fetch(url, { method: 'POST', headers, body })).text(),
      (await web.request(url, { body })).body,
    ]) {
      assert.match(answer, /"outcome":"OK"/);
    }
    assert.equal((await site.state('lobby')).power, 'ON');
  });

  await t.test('works through nginx once logins are on', async () => {
    assert.equal(
      (await web.request('/api/setup', { json: { user: 'ada', password } })).status,
      200,
    );
    const json = setPower('off');
    assert.equal((await nginx.request('/bare/api/commands', { json })).status, 401);
    const headers = await web.signIn('ada');
    assert.match((await nginx.request('/bare/api/commands', { json, headers })).body, /"OK"/);
  });
});
