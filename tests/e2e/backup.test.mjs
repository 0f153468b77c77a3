import assert from 'node:assert/strict';
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { assertIntact, select } from '../support/database.mjs';
import { panelfleet, run, temporaryFolder } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';

async function startOnePanel(t) {
  const { url } = await startBroker(t);
  const { inventory, config } = await startSimulator(t, [{ id: 'a', profile: 'iiyama-classic' }]);
  const site = await startSite(t, { url, inventory, config });
  await site.state('a');
  return site;
}

test('a backup of a busy agent is whole, and restores under a new epoch', async (t) => {
  const site = await startOnePanel(t);
  const windows = [{ on_at: '00:00', off_at: '24:00' }];
  await site.command({ put_schedule: { name: 'always', target: { all: true }, windows } });
  await site.set('a', { volume: 1 });
  const before = await site.query({ events: {} });

  const copy = join(temporaryFolder(t), 'copy.db');
  let backup;
  const copying = site.cli('backup', copy).then((outcome) => (backup = outcome));
  for (let volume = 2; !backup; ++volume) await site.set('a', { volume: volume % 50 });
  await copying;
  assert.equal(backup.status, 0, backup.stderr);
  await assertIntact(copy);
  const sql = 'SELECT count(*) = (SELECT last_seq FROM site) AS whole FROM events';
  assert.deepEqual(await select(copy, sql), [{ whole: 1 }]);
  await site.command({ delete_schedule: 'always' });

  await site.agent.stop('SIGKILL');
  await site.status('offline');
  copyFileSync(copy, site.database);
  assert.equal(await site.startAgent().exited, 2);
  assert.match(site.agent.stderr, /restored backup.*move .*-wal and .*-shm aside/);

  for (const suffix of ['-wal', '-shm']) rmSync(site.database + suffix);
  site.startAgent();
  await site.status('online');
  await site.listener.sees(site.topic('schedule/always'), ({ name }) => name === 'always');
  const after = await site.query({ events: { limit: before.events.length } });
  assert.notEqual(after.epoch, before.epoch);
  assert.deepEqual(
    after.events,
    before.events.map((event) => ({ ...event, epoch: after.epoch })),
  );
});

test('a backup harms nothing that exists', async (t) => {
  const site = await startOnePanel(t);
  const folder = temporaryFolder(t);
  const copy = join(folder, 'copy.db');
  const backup = (...args) => run(panelfleet, ['backup', ...args]);
  const refused = async (words, ...args) => {
    const { status, stderr } = await backup(...args);
    assert.equal(status, 2);
    assert.match(stderr, words);
  };

  writeFileSync(copy, 'precious');
  await refused(/exists.*--force/, '--database', site.database, copy);
  await refused(/database itself/, '--database', site.database, '--force', site.database);
  await refused(/database itself/, '--database', site.database, '--force', `${site.database}-wal`);
  await refused(/not a plain file/, '--database', site.database, '--force', folder);
  await refused(/folder exists/, '--database', site.database, join(folder, 'no/copy.db'));
  await refused(/No such file/, '--database', join(folder, 'typo.db'), '--force', copy);
  await refused(/not a database/, '--database', site.inventoryFile, '--force', copy);
  await refused(/--config or --database/, copy);
  assert.equal(readFileSync(copy, 'utf8'), 'precious');

  assert.equal((await backup('--database', site.database, '--force', copy)).status, 0);
  await assertIntact(copy);
  await refused(/in use by another agent/, '--database', copy, '--force', site.database);
  assert.deepEqual(readdirSync(folder), ['copy.db']);
});
