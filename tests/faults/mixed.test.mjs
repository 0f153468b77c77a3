// Every fault at once, while commands and schedules run. For a longer run or another seed:
//   node faults/mixed.test.mjs --long --seed 7        (or --seconds 180)
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import { listen } from '../support/broker.mjs';
import { assertIntact, select } from '../support/database.mjs';
import { atEnd, until } from '../support/program.mjs';
import { runChaos } from './chaos.mjs';
import { Follower } from './follower.mjs';
import { Rig, windowBetween } from './rig.mjs';
import { Workload } from './workload.mjs';

const { values: flags } = parseArgs({
  options: { long: { type: 'boolean' }, seconds: { type: 'string' }, seed: { type: 'string' } },
});
const seed = flags.seed ?? '1';
const duration = 1000 * (flags.seconds ?? (flags.long ? 600 : 45));

// On a busy machine, a frame may be read this long after it was sent.
const lineDelay = 1500;
// After a fault of the disk, a write is tried again within this time.
const retryPause = 3000;
// Until then, a stuck disk holds commands back.
const stuckUnnoticed = 4900;

// Slow replies make it likely that a kill finds a command under way.
const slow = { late_ms: 500 };
const commanded = [
  { id: 'lan-1', profile: 'iiyama-classic', faults: slow },
  { id: 'lan-2', profile: 'benq-st', faults: slow },
  { id: 'serial', profile: 'benq-st', medium: 'serial', faults: slow },
  { id: 'chain-1', profile: 'iiyama-classic', medium: 'gateway', line: 'chain' },
  { id: 'chain-2', profile: 'iiyama-classic', line: 'chain' },
];
const scheduled = [
  { id: 'timed-1', profile: 'iiyama-classic', tags: ['timed'] },
  { id: 'timed-2', profile: 'benq-rp', tags: ['timed'] },
];
const ids = (panels) => panels.map(({ id }) => id);

// Off and on in turn while the faults last, and then on.
async function storeSchedule(site) {
  const start = Date.now();
  const step = Math.max(5000, duration / 40);
  const windows = [];
  for (let on = start; on < start + duration; on += 2 * step) {
    const isLast = on + 2 * step >= start + duration;
    windows.push(windowBetween(on, isLast ? on + 3_600_000 : on + step));
  }
  const target = { tags: ['timed'] };
  const put_schedule = { name: 'blink', target, timezone: 'UTC', enforce: true, windows };
  const [result] = await site.command({ put_schedule });
  assert.equal(result.outcome, 'OK', result.detail);
}

async function settle({ site }) {
  const owed = () => select(site.database, 'SELECT id FROM commands WHERE NOT closed');
  const answers = async () => {
    const id = `probe-${Date.now()}`;
    await site.listener.publish(site.topic('command'), {
      id,
      target: { all: true },
      get: ['power'],
    });
    const results = await site.results(id, { timeout: 3000 }).catch(() => undefined);
    return results?.every(({ outcome, not_logged }) => outcome === 'OK' && !not_logged);
  };
  await until(() => `a sound agent:\n${site.agent.stderr}`, answers, 60_000);
  await until('every logged command to end', async () => (await owed()).length === 0, 60_000);
}

/** Each set that a panel carried out, with the command that asked for it. */
async function carriedOut({ simulator }, workload) {
  const all = [];
  for (const panel of ids(commanded)) {
    for (const { name, value, at } of (await simulator.inspect(panel)).sets) {
      const sent = workload.latest(panel, name, value, Date.parse(at));
      assert.ok(sent, `nobody asked ${panel} for ${name} ${value} at ${at}`);
      all.push({ panel, name, at: Date.parse(at), sent, id: sent.command.id });
    }
  }
  return all;
}

async function checkEvents({ site, proxy }, follower) {
  // A gap shows only when a later event comes.
  await site.set('lan-1', { volume: 0 });
  let stored;
  const caughtUp = async () => {
    stored = await select(site.database, 'SELECT seq, at, panel, name FROM events ORDER BY seq');
    return follower.events.length >= stored.length;
  };
  await until(() => `${stored.length} events, not ${follower.events.length}`, caughtUp);
  const heard = follower.events.slice(0, stored.length).map(({ seq, at, panel = '', name }) => {
    return { seq: Number(seq), at: Date.parse(at), panel, name };
  });
  assert.deepEqual(heard, stored);
  assert.equal(follower.epochs.size, 1);

  const firstTimes = () => [...new Set(proxy.published.event.map(({ seq }) => Number(seq)))];
  await until('every event to be published', () => firstTimes().length >= stored.length);
  assert.deepEqual(
    firstTimes().slice(0, stored.length),
    stored.map(({ seq }) => seq),
  );
}

function checkResults({ proxy }, logged, mayBeUnlogged) {
  for (const sent of logged) {
    for (const panel of sent.panels) {
      const { id } = sent.command;
      const results = proxy.published.result.filter((r) => r.id === id && r.panel === panel);
      assert.ok(results.length > 0, `${id} has no result for ${panel}`);
      const outcomes = new Set(results.map(({ outcome }) => outcome));
      assert.ok(outcomes.size === 1 || mayBeUnlogged(sent), `${id} ended as ${[...outcomes]}`);
      const [{ outcome, heardAt }] = results;
      const finishable = sent.name === 'volume' && heardAt < sent.expiresAt;
      assert.ok(outcome !== 'INTERRUPTED' || !finishable, `${id} could have been finished`);
    }
  }
}

async function checkState({ t, site, simulator }) {
  for (const panel of ids(scheduled)) {
    await simulator.sees(panel, ({ values }) => values.power.toUpperCase() === 'ON');
  }
  const newcomer = await listen(t, site.url);
  for (const panel of ids([...commanded, ...scheduled])) {
    const { values } = await simulator.inspect(panel);
    const truth = ['ONLINE', values.power.toUpperCase(), values.source, values.volume];
    await newcomer.sees(site.topic(`panel/${panel}/state`), ({ link, power, source, settings }) =>
      isDeepStrictEqual([link, power, source, settings?.volume], truth),
    );
    await newcomer.sees(site.topic(`panel/${panel}/availability`), (text) => text === 'online');
  }
  await newcomer.sees(site.topic('status'), (text) => text === 'online');
  await newcomer.sees(site.topic('schedule/blink'));
}

test(`nothing is lost under faults, seed ${seed}`, { timeout: duration + 300_000 }, async (t) => {
  const config = { poll: { settings: '10s' }, alerts: { unreachable_after: '2s' } };
  const rig = await Rig.start(t, [...commanded, ...scheduled], { config, persistence: true });
  const { site, simulator, proxy } = rig;
  const follower = await Follower.start(t, site);
  await storeSchedule(site);

  const workload = new Workload(site, ids(commanded), seed);
  atEnd(t, () => workload.stop());
  const faults = await runChaos(rig, seed, duration);
  await workload.stop();
  await settle(rig);

  const sets = await carriedOut(rig, workload);
  const log = new Set(ids(await select(site.database, 'SELECT id FROM commands')));
  const logged = workload.sent.filter(({ command }) => log.has(command.id));
  // A command is forgotten only if the agent was killed while its disk was failing.
  const amnesias = faults
    .filter(({ lane }) => lane === 'disk')
    .map(({ name, from, to }) => ({
      from: from + (name === 'stuck disk' ? stuckUnnoticed : 0),
      to,
    }))
    .filter(({ from, to }) => from < to)
    .flatMap(({ from, to }) =>
      faults
        .filter(
          (kill) => kill.lane === 'agent' && kill.struck > from && kill.from < to + retryPause,
        )
        .map((kill) => ({ from, to: kill.struck + lineDelay })),
    );
  const mayBeUnlogged = ({ sentAt, expiresAt }) =>
    amnesias.some(({ from, to }) => sentAt < to && Math.max(sentAt, expiresAt) + 5000 > from);

  await t.test('commands and schedules ran', async () => {
    assert.ok(sets.filter(({ name }) => name === 'key').length >= 10);
    assert.ok(sets.filter(({ name }) => name === 'volume').length >= 10);
    assert.ok((await simulator.sets('timed-1', 'power')).length >= 2);
    assert.ok(proxy.published.result.some(({ repeated }) => repeated));
  });
  await t.test('a panel obeyed only logged commands', () => {
    const forgotten = ({ at }) => amnesias.some(({ from, to }) => at > from && at < to);
    for (const set of sets) assert.ok(log.has(set.id) || forgotten(set), `${set.id} is not logged`);
  });
  await t.test('every logged command got its results', () => {
    checkResults(rig, logged, mayBeUnlogged);
  });
  await t.test('no key was pressed twice', () => {
    const pressed = new Map();
    for (const { id, panel, at } of sets.filter(({ name }) => name === 'key')) {
      const before = pressed.get(`${id} on ${panel}`);
      const forgotten = amnesias.some(
        ({ from, to }) => before > from && before < to && at > before,
      );
      assert.ok(before === undefined || forgotten, `${id} ran twice on ${panel}`);
      pressed.set(`${id} on ${panel}`, at);
    }
  });
  await t.test('no stale command ran', () => {
    for (const { id, at, sent } of sets) {
      assert.ok(!sent.retained, `${id} was retained`);
      assert.ok(at < sent.expiresAt + lineDelay, `${id} ran ${at - sent.expiresAt} ms late`);
    }
  });
  await t.test('a subscriber that fills gaps has every event', () => checkEvents(rig, follower));
  await t.test('retained state matches the panels', () => checkState(rig));
  await t.test('the database is intact', async () => {
    await rig.health(({ storage_fault }) => !storage_fault);
    assert.equal(await site.agent.stop(), 0);
    await assertIntact(site.database);
  });

  const count = (test) => proxy.published.result.filter(test).length;
  t.diagnostic(
    `${faults.length} faults, ${faults.filter(({ lane }) => lane === 'agent').length} kills, ` +
      `${logged.length} logged commands, ${sets.length} sets, ` +
      `${count((r) => r.outcome === 'INTERRUPTED')} INTERRUPTED, ` +
      `${count((r) => r.not_logged)} not logged, ` +
      `${follower.events.length} events (${follower.filledIn} filled in)`,
  );
});
