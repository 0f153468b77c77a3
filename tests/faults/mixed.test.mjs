// Every fault at once, while commands, schedules, policies, inventory edits and notifications run.
// For a longer run or another seed:
//   node faults/mixed.test.mjs --long --seed 7        (or --seconds 180; --verbose lists the faults)
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import { listen } from '../support/broker.mjs';
import { assertIntact, select } from '../support/database.mjs';
import { atEnd, until } from '../support/program.mjs';
import { runChaos } from './chaos.mjs';
import { Follower } from './follower.mjs';
import { edited, firstSheet, Inventory } from './inventory.mjs';
import { Notifications } from './notifications.mjs';
import { governed, Policies } from './policies.mjs';
import { Rig, windowBetween } from './rig.mjs';
import { Workload } from './workload.mjs';

const { values: flags } = parseArgs({
  options: {
    long: { type: 'boolean' },
    seconds: { type: 'string' },
    seed: { type: 'string' },
    verbose: { type: 'boolean' },
  },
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
const permanent = [...commanded, ...scheduled, ...governed];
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

  const missing = () => {
    const taken = new Set(proxy.published.event.map(({ seq }) => Number(seq)));
    return stored.map(({ seq }) => seq).filter((seq) => !taken.has(seq));
  };
  await until(
    () => `the events ${missing()} to be published`,
    () => missing().length === 0,
  );
  // Only a refusal lets a later event reach the broker first.
  assert.deepEqual(
    [...new Set(proxy.eventsSent)].slice(0, stored.length),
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
      assert.ok(
        outcomes.size === 1 || mayBeUnlogged(sent),
        `${id} ended in two ways: ${JSON.stringify(results)}`,
      );
      const [{ outcome, heardAt }] = results;
      const finishable = sent.name === 'volume' && heardAt < sent.expiresAt;
      assert.ok(outcome !== 'INTERRUPTED' || !finishable, `${id} could have been finished`);
    }
  }
}

// In the mix, the next kill or reconnect would make up for a fault that was never mended. So these
// two come once more, alone.
async function checkDisconnect({ site, proxy }, notifications) {
  for (const link of [proxy, notifications.proxy]) {
    const before = link.connects;
    link.disconnect();
    await until('a new connection after DISCONNECT', () => link.connects > before);
  }
  await settle({ site });
}

async function checkRefusals({ site, simulator, proxy }) {
  const { connects } = proxy;
  const volume = (await simulator.inspect('lan-2')).values.volume === 1 ? 2 : 1;
  const refused = proxy.refused.length;
  proxy.refuse(/./);
  const result = site.set('lan-2', { volume });
  const topics = ['result', 'event', 'panel/lan-2/state'].map((rest) => site.topic(rest));
  await until('three refusals', () =>
    topics.every((topic) => proxy.refused.includes(topic, refused)),
  ).finally(() => proxy.mend());
  assert.equal((await result).outcome, 'OK');
  await site.state('lan-2', ({ settings }) => settings?.volume === volume);
  assert.equal(proxy.connects, connects);
}

async function checkState({ site, simulator }, newcomer) {
  for (const panel of ids(scheduled)) {
    await simulator.sees(panel, ({ values }) => values.power.toUpperCase() === 'ON');
  }
  for (const panel of ids(permanent)) {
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

test(`nothing is lost under faults, seed ${seed}`, { timeout: duration + 600_000 }, async (t) => {
  const config = {
    poll: { settings: '10s' },
    alerts: { unreachable_after: '1s' },
    inventory_editable: true,
  };
  const rig = await Rig.start(t, [...permanent, ...edited], {
    config,
    persistence: true,
    sheet: firstSheet,
  });
  const { site, simulator, proxy } = rig;
  const follower = await Follower.start(t, site);
  const notifications = await Notifications.start(rig);
  await storeSchedule(site);

  const workload = new Workload(site, ids(commanded), seed);
  atEnd(t, () => workload.stop());
  const policies = new Policies(rig, seed);
  const inventory = new Inventory(rig, seed);
  const faults = await runChaos(rig, { notifications, policies, inventory }, seed, duration);
  await workload.stop();
  await t.test('each edit of a policy was answered', () => policies.stop());
  await t.test('each edit of the inventory was made whole or not at all', () => inventory.stop());
  await settle(rig);
  const newcomer = await listen(t, site.url);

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
    assert.ok(inventory.changes >= 2);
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
  await t.test('retained state matches the panels', () => checkState(rig, newcomer));
  await t.test('the site runs the inventory in its file', () => inventory.checkOutcome(newcomer));
  await t.test('only a policy in force was written, and the last one holds', async () => {
    await policies.checkOutcome(newcomer);
    assert.ok((await policies.checkWrites(lineDelay)) >= 10);
  });
  await t.test('agent and console return after a DISCONNECT', () =>
    checkDisconnect(rig, notifications),
  );
  await t.test('what was refused is sent again, with no reconnect', () => checkRefusals(rig));
  await t.test('a subscriber that fills gaps has every event', () => checkEvents(rig, follower));
  await t.test('the receiver was told of each alert and its end, once', async () => {
    await notifications.believes();
    notifications.checkNoRepeats();
    assert.ok(notifications.checkAgainstHistory(follower.events, ids(permanent)) >= 2);
  });
  await t.test('the database is intact', async () => {
    await rig.health(({ storage_fault }) => !storage_fault);
    assert.equal(await site.agent.stop(), 0);
    await assertIntact(site.database);
  });

  const count = (test) => proxy.published.result.filter(test).length;
  if (flags.verbose) for (const fault of faults) t.diagnostic(JSON.stringify(fault));
  t.diagnostic(
    `${faults.length} faults, ${faults.filter(({ lane }) => lane === 'agent').length} kills, ` +
      `${logged.length} logged commands, ${sets.length} sets, ` +
      `${count((r) => r.outcome === 'INTERRUPTED')} INTERRUPTED, ` +
      `${count((r) => r.not_logged)} not logged, ` +
      `${policies.edits.length} policy edits, ${inventory.changes} inventory edits, ` +
      `${notifications.hooks.taken('ops').length} notifications, ${proxy.refused.length} refusals, ` +
      `${follower.events.length} events (${follower.filledIn} filled in)`,
  );
});
