// Makes the fixtures of the version that is built, in fixtures/VERSION. For a new release, copy the
// last one's panelfleet.yaml and panels.csv there, add the new keys and columns, and run once:
//   node tests/release/make-fixtures.mjs [--replace]
// The tests beside it know the story that is played here, so add to it and change nothing.
import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { password } from '../support/console.mjs';
import { assertIntact, select } from '../support/database.mjs';
import { panelfleet, root, run, until } from '../support/program.mjs';
import { fixture, prepareSite } from './releases.mjs';

const farOff = '2099-01-01T00:00:00Z';

async function succeed(...command) {
  const { status, stdout, stderr } = await run(...command);
  assert.equal(status, 0, stderr);
  return stdout;
}

async function obey(site, command) {
  for (const { outcome, detail } of await site.command(command))
    assert.equal(outcome, 'OK', detail);
}

/** A schedule, an alert, a command and a hold on power. */
async function playFormat1(site, simulator) {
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
  await obey(site, { id: 'schedule', put_schedule });
  for (const panel of ['lobby', 'wall']) await site.state(panel, ({ source }) => source === 'vga');

  await simulator.change('wall', { temperatures_c: [70] });
  await site.event(({ name }) => name === 'OVERHEAT');
  const target = { panels: ['lobby'] };
  await obey(site, { id: 'volume', target, set: { volume: 33 }, user: 'operator' });
  await obey(site, { id: 'hold', target, set: { power: 'off' }, hold_until: farOff });
  await site.event(({ cause, name }) => cause === 'command:hold' && name === 'power');
}

/** Policies, a hold on a setting, a silence, maintenance, and a schedule with the new fields. */
async function playFormat2(site, simulator) {
  const target = { tags: ['signage'], except_tags: ['ground-floor'] };
  const picture = { name: 'picture', title: 'Picture', target, set: { hue: 5, brightness: '40%' } };
  const allDay = { timezone: 'UTC', during: [{ from: '00:00', to: '24:00' }] };
  const quiet = { name: 'quiet', target, set: { volume: 10 }, ...allDay };
  await obey(site, { id: 'policy', put_policy: picture });
  await obey(site, { id: 'timed-policy', put_policy: quiet });
  await simulator.sees('wall', ({ values }) => values.brightness === 40 && values.volume === 10);
  await obey(site, { id: 'setting-hold', target, set: { brightness: 61 }, hold_until: farOff });

  const silence = { alerts: ['OVERHEAT'], until: farOff, note: 'In the sun' };
  await obey(site, { id: 'silence', target, silence });
  const maintenance = { note: 'New bracket' };
  await obey(site, { id: 'maintenance', target: { panels: ['silent'] }, maintenance });
  const put_schedule = {
    name: 'spare',
    title: 'Spare hours',
    target,
    priority: -1,
    timezone: 'UTC',
    windows: [{ on_at: '08:00', off_at: '18:00' }],
    exceptions: [{ first: '2099-05-01', name: 'May Day', yearly: true }],
  };
  await obey(site, { id: 'yearly-schedule', put_schedule });
}

/** Starts the agent with another id for the silent panel, and then gives it the right one. */
async function startWithIdChange(site) {
  const inventory = readFileSync(site.inventoryFile, 'utf8');
  writeFileSync(site.inventoryFile, inventory.replace(/^silent,/m, 'meeting-room,'));
  site.startAgent();
  await site.status('online');
  writeFileSync(site.inventoryFile, inventory);
  await site.listener.sees(site.topic('health'), ({ id_changes }) => id_changes);
  await site.state('silent', ({ link }) => link === 'OFFLINE');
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
  const file = (name) => fixture(version, name);
  assert.ok(
    !existsSync(file('site.db')) || process.argv.includes('--replace'),
    `${file('site.db')} exists; add --replace only if ${version} has not been released`,
  );

  const { site, simulator } = await prepareSite(t, version);
  await startWithIdChange(site);
  await playFormat1(site, simulator);
  await playFormat2(site, simulator);
  const history = await askHistory(site);
  await dieInMidCommand(site);
  await assertIntact(site.database);
  copyFileSync(site.database, file('site.db'));
  for (const [name, messages] of Object.entries(history)) {
    const lines = messages.map((message) => `${JSON.stringify(message)}\n`);
    writeFileSync(file(`${name}.jsonl`), lines.join(''));
  }

  for (const [user, role] of Object.entries({ ada: 'operator', vic: 'viewer', max: 'admin' })) {
    const add = ['console', 'user', 'add', user, '--role', role, '--config', site.configFile];
    await succeed(panelfleet, add, { input: password });
  }
  copyFileSync(join(site.folder, 'users'), file('users'));
  const panels = await succeed(panelfleet, ['check', '--json', file('panels.csv')]);
  writeFileSync(file('panels.jsonl'), panels);

  const cwd = join(root, 'proto');
  const protos = readdirSync(join(cwd, 'panelfleet/v1')).map((name) => `panelfleet/v1/${name}`);
  await succeed('protoc', [`--descriptor_set_out=${file('messages.desc')}`, ...protos], { cwd });
});
