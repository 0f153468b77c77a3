import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Console, password } from '../support/console.mjs';
import { Page, Shell, adapt, testGuide } from '../support/manual.mjs';
import { freePort, root, until } from '../support/program.mjs';

testGuide('guides/console.md', async (t, guide) => {
  const shell = new Shell(t);
  const { url } = await shell.demo();
  const listen = `127.0.0.1:${await freePort()}`;
  const web = Object.assign(new Console(), { url: `http://${listen}/` });
  const mqtt = adapt(guide.block('yaml', 'mqtt:'), { 'mqtt://127.0.0.1:1883': url });
  async function startWith(section) {
    shell.save('console.yaml', mqtt + section);
    const program = shell.start(guide.block('sh', 'then open'));
    await program.prints(/the console is at/);
    return program;
  }

  const open = await startWith(`console: {listen: '${listen}'}`);
  await until('the site', async () =>
    (await web.request('/metrics')).body.includes('agent_up{site="demo"} 1'),
  );
  await open.stop();

  const guarded = await startWith(
    adapt(guide.block('yaml', 'users_file'), { '0.0.0.0:8080': listen }),
  );
  const headers = { host: 'screens.example.org' };
  assert.equal((await web.request('/metrics', { headers })).status, 401);
  const [, token] = await guarded.prints(/token=(\w+)/);
  assert.ok(readFileSync(join(shell.cwd, 'users.setup-link'), 'utf8').includes(token));

  assert.match(await shell.run(guide.block('sh', 'user add'), { input: password }), /admin +ada/);
  await until(
    'the console to notice',
    async () => JSON.parse((await web.request('/api/setup')).body).has_admin,
  );
  assert.equal((await web.request('/metrics', { headers: await web.signIn('ada') })).status, 200);

  guide.skip('nginx', '', 'tests/browser/nginx.test.mjs runs it');
});

test("Prometheus takes the reference's config, and every metric is listed", async (t) => {
  const [page, shell] = [new Page('reference/console.md'), new Shell(t)];
  const config = adapt(page.block('yaml'), {
    '/usr/share/panelfleet': join(root, 'deploy'),
    '/etc/prometheus/panelfleet-password': shell.save('password', password),
  });
  shell.save('prometheus.yml', config);
  assert.match(await shell.run('promtool check config prometheus.yml'), /\d+ rules found/);

  const { web } = await shell.demo();
  const names = await until('the panels', async () => {
    const { body } = await web.request('/metrics');
    return body.includes('panel_up') && body.match(/(?<=# TYPE panelfleet_)\w+/g);
  });
  assert.deepEqual(
    names.filter((name) => !page.text.includes(`\`${name}\``)),
    [],
  );
});
