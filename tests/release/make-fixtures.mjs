// Makes the fixtures of the version that is built, in fixtures/VERSION. Run it once for a release:
//   node release/make-fixtures.mjs [--replace]
// The tests beside it know the story that is played here, so add to it and change nothing.
import assert from 'node:assert/strict';
import { copyFileSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { assertIntact, select } from '../support/database.mjs';
import { panelfleet, root, run, until } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';

async function succeed(...command) {
  const { status, stdout, stderr } = await run(...command);
  assert.equal(status, 0, stderr);
  return stdout;
}

async function playStory(site, simulator) {
  const obey = async (command) => {
    for (const { outcome, detail } of await site.command(command))
      assert.equal(outcome, 'OK', detail);
  };
  for (const panel of ['lobby', 'wall']) await site.state(panel, (state) => state.temperatures_c);
  await simulator.change('wall', { power: 'off' });
  await site.state('wall', ({ power }) => power === 'OFF');

  const clock = (offset) => new Date(Date.now() + offset).toISOString().slice(11, 19);
  const put_schedule = {
    name: 'opening-hours',
    target: { panels: ['lobby', 'wall'] },
    timezone: 'UTC',
    windows: [{ on_at: clock(3000), off_at: clock(3_600_000), set: { source: 'vga' } }],
    exceptions: [{ first: '2099-12-24', last: '2099-12-26' }],
  };
  await obey({ id: 'schedule', put_schedule });
  for (const panel of ['lobby', 'wall']) await site.state(panel, ({ source }) => source === 'vga');

  await simulator.change('wall', { temperatures_c: [70] });
  await site.event(({ name }) => name === 'OVERHEAT');
  const target = { panels: ['lobby'] };
  await obey({ id: 'volume', target, set: { volume: 33 }, user: 'operator' });
  await obey({ id: 'hold', target, set: { power: 'off' }, hold_until: '2099-01-01T00:00:00Z' });
  await site.event(({ cause, name }) => cause === 'command:hold' && name === 'power');
}

/** Returns the queries and their answers. The first is for the events. */
async function askHistory(site) {
  const to = new Date().toISOString();
  const queries = [
    { id: 'events', events: { to } },
    { id: 'samples', samples: { panel: 'wall', to } },
    { id: 'usage', usage: { to } },
  ];
  const answers = [];
  for (const { id, ...question } of queries) {
    // The bus adds `site` on the way out.
    const answer = { ...(await site.query(question)), id, site: undefined };
    answer[id] = answer[id].map((row) => ({ ...row, site: undefined }));
    answers.push(answer);
  }
  return { queries, answers };
}

async function dieInMidCommand(site) {
  const target = { panels: ['silent', 'wall'] };
  const command = { id: 'unfinished', target, set: { power: 'on' } };
  await site.listener.publish(site.topic('command'), command);
  const sql = 'SELECT id FROM commands JOIN results ON command = number WHERE NOT closed';
  const open = async () => (await select(site.database, sql)).map(({ id }) => id).join();
  await until('one unfinished command', async () => (await open()) === 'unfinished');
  await site.agent.stop('SIGKILL');
  await succeed('sqlite3', [site.database, 'PRAGMA wal_checkpoint(TRUNCATE)']);
}

test('make the fixtures', async (t) => {
  const version = (await succeed(panelfleet, ['--version'])).trim().split(' ').at(-1);
  const folder = join(root, 'tests/release/fixtures', version);
  assert.ok(
    !existsSync(folder) || process.argv.includes('--replace'),
    `${folder} exists; add --replace only if ${version} has not been released`,
  );

  const simulator = await startSimulator(t, [
    { id: 'lobby', profile: 'iiyama-classic' },
    { id: 'silent', profile: 'benq-st', faults: { silent: true } },
    { id: 'wall', profile: 'iiyama-classic' },
  ]);
  const { url } = await startBroker(t);
  const site = await startSite(t, {
    url,
    inventory: simulator.inventory,
    config: simulator.config,
  });
  await site.state('silent', ({ link }) => link === 'OFFLINE');
  await playStory(site, simulator);
  const history = await askHistory(site);
  await dieInMidCommand(site);
  await assertIntact(site.database);

  mkdirSync(folder, { recursive: true });
  copyFileSync(site.database, join(folder, 'site.db'));
  for (const [name, messages] of Object.entries(history)) {
    const lines = messages.map((message) => `${JSON.stringify(message)}\n`);
    writeFileSync(join(folder, `${name}.jsonl`), lines.join(''));
  }
  const cwd = join(root, 'proto');
  const protos = readdirSync(join(cwd, 'panelfleet/v1')).map((name) => `panelfleet/v1/${name}`);
  const output = `--descriptor_set_out=${join(folder, 'messages.desc')}`;
  await succeed('protoc', [output, ...protos], { cwd });
});
