// An agent is killed at each write that its migration makes to a database of 0.1.0.
import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { assertIntact, select } from '../support/database.mjs';
import { panelfleet, start, temporaryFolder, until } from '../support/program.mjs';
import { assertSameHistory, fixture, prepareSite } from './releases.mjs';

const release = '0.1.0';
const stages = [
  { name: 'while it writes the log', suffix: '-wal', format: 1 },
  { name: 'while the committed log is copied into the file', suffix: '', format: 2 },
];

/** strace sends SIGKILL as the agent begins its `nth` write to `file`. False if it came up first. */
async function killAtWrite(t, site, file, nth) {
  const kill = [
    '-P',
    file,
    '-e',
    'trace=pwrite64',
    '-e',
    `inject=pwrite64:signal=KILL:when=${nth}`,
  ];
  // With -D the agent is our child. Without -f only its first thread counts, which migrates.
  const command = [panelfleet, 'agent', '--config', site.configFile];
  const agent = start(t, 'strace', ['-D', ...kill, ...command]);
  const ended = () => agent.child.signalCode ?? agent.child.exitCode;
  await until('a kill or a start', () => ended() !== null || /site hq has/.test(agent.stderr));
  const killed = ended() !== null;
  assert.equal(await agent.stop('SIGKILL'), 'SIGKILL', agent.stderr);
  return killed;
}

/** Opening a database mends it, so the tests look into a copy and leave that to the agent. */
function copyOf(t, database) {
  const copy = join(temporaryFolder(t), 'copy.db');
  for (const suffix of ['', '-wal']) {
    if (existsSync(database + suffix)) copyFileSync(database + suffix, copy + suffix);
  }
  return copy;
}

const formatOf = async (database) =>
  (await select(database, 'PRAGMA user_version'))[0].user_version;

/** Every row, by table, in the tables and columns that `model` has. */
async function rowsOf(database, model) {
  const tables = await select(
    model,
    `SELECT t.name, group_concat('quote(' || c.name || ')') AS columns
     FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table' GROUP BY t.name`,
  );
  const rows = {};
  for (const { name, columns } of tables) {
    rows[name] = await select(database, `SELECT ${columns} FROM ${name}`);
  }
  return rows;
}

test('a migration that is killed loses nothing', async (t) => {
  const { site } = await prepareSite(t, release);
  const original = copyOf(t, fixture(release, 'site.db'));
  const before = await rowsOf(original, original);
  assert.ok(before.events.length > 20 && before.records.length > 5);

  for (const { name, suffix, format } of stages) {
    await t.test(name, async () => {
      let halfWay = 0;
      for (let nth = 1; ; ++nth) {
        for (const part of ['-wal', '-shm']) rmSync(site.database + part, { force: true });
        copyFileSync(fixture(release, 'site.db'), site.database);
        const file = site.database + suffix;
        if (!(await killAtWrite(t, site, file, nth))) break;

        // The kill fell inside the migration if the file has the new table's page, and writes remain.
        if (readFileSync(file).includes('CREATE TABLE wanted')) ++halfWay;
        const left = copyOf(t, site.database);
        await assertIntact(left);
        assert.equal(await formatOf(left), format, `write ${nth}`);
        assert.deepEqual(await rowsOf(left, original), before, `write ${nth}`);

        site.listener.latest.clear();
        site.startAgent();
        await site.status('online');
        await assertSameHistory(site, release);
        await site.state('lobby', ({ hold }) => hold?.until === '2099-01-01T00:00:00Z');
        assert.equal(await site.agent.stop(), 0);
        assert.equal(await formatOf(copyOf(t, site.database)), 2);
      }
      assert.ok(halfWay > 0, 'no kill fell between two writes of the migration');
    });
  }
});
