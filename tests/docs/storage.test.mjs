import assert from 'node:assert/strict';
import { join } from 'node:path';
import { startBroker } from '../support/broker.mjs';
import { Shell, adapt, testGuide } from '../support/manual.mjs';
import { temporaryFolder } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';

const withoutRoot = (block) => block.replace(/sudo (systemctl .*)?|-[og] panelfleet /g, '');

testGuide('reference/storage.md', async (t, page) => {
  const { url } = await startBroker(t);
  const { inventory, config } = await startSimulator(t, [{ id: 'a', profile: 'iiyama-classic' }]);
  const data = temporaryFolder(t);
  const database = join(data, 'panelfleet.db');
  const site = await startSite(t, { url, inventory, config: { ...config, database } });
  const shell = new Shell(t);
  const follow = (words, paths) =>
    shell.run(adapt(withoutRoot(page.block('sh', words)), { '/mnt/backups': shell.cwd, ...paths }));

  const windows = [{ on_at: '00:00', off_at: '24:00' }];
  await site.command({ put_schedule: { name: 'shop', target: { all: true }, windows } });
  await follow('panelfleet backup', { '/etc/panelfleet/panelfleet.yaml': site.configFile });
  await site.command({ delete_schedule: 'shop' });
  assert.doesNotMatch((await site.cli('schedule', 'list')).stdout, /shop/);

  // A kill leaves the -wal behind, which the recipe must move too.
  await site.agent.stop('SIGKILL');
  await site.status('offline');
  await follow('mkdir old', { '/var/lib/panelfleet': data });
  site.startAgent();
  await site.status('online');
  assert.match((await site.cli('schedule', 'list')).stdout, /shop/);
});
