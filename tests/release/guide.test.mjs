// The guide to upgrading, typed on the files of 0.1.0 in a folder that stands for the machine.
// tests/platforms/systemd has the users, the services and the package.
import assert from 'node:assert/strict';
import { copyFileSync, cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { select } from '../support/database.mjs';
import { Shell, testGuide } from '../support/manual.mjs';
import { root } from '../support/program.mjs';
import { assertSameHistory, fixture, prepareSite, readText } from './releases.mjs';

const lines = (text, pattern) => text.split('\n').filter((line) => pattern.test(line));

testGuide('guides/upgrading.md', async (t, guide) => {
  const shell = new Shell(t);
  const at = (path) => join(shell.cwd, path);
  const read = (path) => readFileSync(at(path), 'utf8');
  const place = (path) => (mkdirSync(dirname(at(path)), { recursive: true }), at(path));
  const type = (words) =>
    shell.run(
      guide
        .block('sh', words)
        .replace(/^sudo (apt|systemctl) .*\n/gm, '')
        .replace(/sudo |-o panelfleet -g panelfleet /g, '')
        .replace(/ (?=\/(etc|usr|var)\/)/g, ` ${shell.cwd}`),
    );

  const { site } = await prepareSite(t, '0.1.0', { copies: ['users'] });
  cpSync(site.folder, at('etc/panelfleet'), { recursive: true });
  site.configFile = at('etc/panelfleet/panelfleet.yaml');
  const database = place('var/lib/panelfleet/panelfleet.db');
  copyFileSync(fixture('0.1.0', 'site.db'), database);
  const config = read('etc/panelfleet/panelfleet.yaml').replace('site.db', database);
  shell.save('etc/panelfleet/panelfleet.yaml', config);
  const inventory = read('etc/panelfleet/panels.csv');

  await t.test('back up and upgrade', async () => {
    await type('panelfleet backup');
    site.startAgent();
    await site.status('online');
    await site.state('wall');
    assert.match(await type('panelfleet check'), /a valid config[^]*wall +Wall +ONLINE/);
    await assertSameHistory(site, '0.1.0');
  });

  await t.test('make the inventory editable', async () => {
    const edit = () => site.cli('panel', 'edit', 'lobby', '--name', 'Foyer');
    assert.equal((await edit()).status, 1);
    await type('ln -s');
    await site.restartAgent('SIGTERM');
    assert.equal((await edit()).status, 0);
    assert.match(read('var/lib/panelfleet/panels.csv'), /^lobby;Foyer;/m);
  });

  await t.test("a bridge gets each topic of today's, in the same connection", async () => {
    const bridge = 'etc/mosquitto/conf.d/panelfleet-bridge.conf';
    const forDepot = (text) => text.replaceAll('@SITE@', 'depot');
    const topics = (text) => text.split(/^connection /m).map((c) => lines(c, /^topic /).sort());
    symlinkSync(join(root, 'broker-config'), place('usr/share/panelfleet/broker-config'));
    place(bridge);
    shell.save(bridge, forDepot(readText('0.1.0', 'bridge.conf')));
    await type('bridge.conf');
    const today = forDepot(read('usr/share/panelfleet/broker-config/bridge.conf'));
    assert.deepEqual(topics(read(bridge)), topics(today));
  });

  await t.test('go back', async () => {
    await site.agent.stop();
    await type('--allow-downgrades');
    assert.equal(read('etc/panelfleet/panelfleet.yaml'), config);
    assert.equal(read('etc/panelfleet/panels.csv'), inventory);
    assert.deepEqual(
      await select(database, 'SELECT user_version, last_seq FROM pragma_user_version, site'),
      [{ user_version: 1, last_seq: 24 }],
    );
  });
});
