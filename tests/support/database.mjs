// Looks into an agent's database with the `sqlite3` program.
import assert from 'node:assert/strict';
import { run } from './program.mjs';

/** The rows of a query, as objects. */
export async function select(database, sql) {
  const flags = ['-readonly', '-json', '-cmd', '.timeout 10000'];
  const { status, stdout, stderr } = await run('sqlite3', [...flags, database, sql]);
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout || '[]');
}

export async function assertIntact(database) {
  assert.deepEqual(await select(database, 'PRAGMA integrity_check'), [{ integrity_check: 'ok' }]);
}
