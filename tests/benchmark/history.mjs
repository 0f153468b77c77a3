// A real agent on a year of history for 500 panels.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { copyFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { listen } from '../support/broker.mjs';
import { startConsole } from '../support/console.mjs';
import { atEnd, build, run, temporaryFolder } from '../support/program.mjs';
import { atMost, noWorse, pause } from './measure.mjs';
import { fleet, topic, withRig } from './rig.mjs';

const day = 86_400_000;
const timestamp = (ms) => new Date(ms).toISOString();

const nextPage = {
  events: (last) => ({ after_seq: last.seq }),
  samples: (last) => ({ from: timestamp(Date.parse(last.at) + 1) }),
  usage: (last) => ({ after_panel: last.panel }),
};

async function ask({ listener }, query) {
  const answered = once(listener.client, 'message', { signal: AbortSignal.timeout(120_000) });
  await listener.publish(topic('query'), { id: randomUUID(), ...query });
  const answer = JSON.parse((await answered)[1]);
  assert.equal(answer.error, undefined);
  return answer;
}

/** The milliseconds that every page of each of `kinds` takes. */
async function timeQueries(site, kinds, question) {
  const began = performance.now();
  for (const kind of kinds) {
    for (let page = {}; page;) {
      const answer = await ask(site, { [kind]: { ...question, ...page } });
      assert.ok(answer[kind], `no ${kind} for ${JSON.stringify(question)}`);
      page = answer.more && nextPage[kind](answer[kind].at(-1));
    }
  }
  return performance.now() - began;
}

/** The milliseconds that the console takes for the whole fleet's on-air report. */
async function timeReport({ rig, web }, { from, to }) {
  const began = performance.now();
  const { body } = await web.request(`/api/report?from=${from}&to=${to}&watts=120&price=0.3`);
  const ms = performance.now() - began;
  assert.match(body, /^{/);
  const { rows, total } = JSON.parse(body);
  assert.equal(rows.length, rig.panels.length);
  assert.ok(total.on_air > 0.9 && total.on_air < 1, JSON.stringify(total));
  return ms;
}

/** Asks about a panel's month, and about the fleet. Each `turn` has another panel and month. */
async function askAround(site, turn) {
  const to = Date.now() - (turn % 12) * 30 * day;
  const panel = site.rig.panels[(turn * 37) % site.rig.panels.length].id;
  const month = { panel, from: timestamp(to - 30 * day), to: timestamp(to) };
  return {
    month: await timeQueries(site, Object.keys(nextPage), month),
    report: await timeReport(site, month),
    usage: await timeQueries(site, ['usage'], {}),
  };
}

/** Stands in front of a panel, and adds the time between its power polls to `intervals`. */
async function startTap(t, address, intervals) {
  const [host, port] = address.split(':');
  const getPower = Buffer.from('a601000000030119bc', 'hex');
  let last;
  const server = createServer({ noDelay: true }, (agent) => {
    const panel = connect({ host, port, noDelay: true });
    for (const socket of [agent, panel]) socket.on('error', () => {});
    agent.pipe(panel).pipe(agent);
    agent.on('data', (bytes) => {
      if (!bytes.includes(getPower)) return;
      if (last) intervals.push(performance.now() - last);
      last = performance.now();
    });
  });
  await once(server.listen(0, host), 'listening');
  atEnd(t, () => server.close());
  return `${host}:${server.address().port}`;
}

async function writeYear(database, panels) {
  const program = join(build, 'tests/benchmark/history/benchmark_history');
  const { status, stdout, stderr } = await run(program, [database, panels], { timeout: 0 });
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout).size_mib;
}

/** Starts an agent on `database` and a console, and watches how late 25 panels are polled. */
async function startSite(rig, database) {
  const intervals = [];
  let { inventory } = rig.simulator;
  for (const { address } of rig.simulator.panels.slice(0, 25)) {
    const tap = await startTap(rig.t, address, intervals);
    inventory = inventory.replace(`${address},`, `${tap},`);
  }
  const takeLatestPoll = () => {
    assert.ok(intervals.length > 0, 'no poll was seen');
    return Math.max(...intervals.splice(0)) - 1000;
  };

  await rig.startAgent({ database, poll: { status: '1s' } }, inventory);
  await rig.allOnline();
  const listener = await listen(rig.t, rig.broker.url, { filter: topic('answer') });
  return { rig, listener, web: await startConsole(rig.t, rig.broker.url), takeLatestPoll };
}

// Queries take CPU from everything on the machine. What they must not do is hold up their own agent
// more than its twin, which polls beside it and is asked nothing. The two swap parts for each pair.
async function measureTwins(twins, size) {
  const [times, pairs] = [[], []];
  await pause(3);
  while (pairs.length < 8) {
    const [asked, idle] = pairs.length % 2 === 0 ? twins : [...twins].reverse();
    for (const site of twins) site.takeLatestPoll();
    const end = Date.now() + size.seconds(4000);
    while (Date.now() < end) times.push(await askAround(asked, times.length));
    await pause(1); // For a poll that is still held up.
    pairs.push([asked.takeLatestPoll(), idle.takeLatestPoll()]);
    await pause(1.1);
  }
  return { pairs, slowest: (key) => Math.max(...times.map((each) => each[key])) };
}

export function history(size) {
  const panels = fleet(size.panels(500));
  return withRig(panels, async (rig) => {
    const [year, copy] = ['year.db', 'copy.db'].map((name) => join(temporaryFolder(rig.t), name));
    const mebibytes = await writeYear(year, panels.length);
    copyFileSync(year, copy);

    const { pairs, slowest } = await withRig(panels, async (twin) =>
      measureTwins([await startSite(rig, year), await startSite(twin, copy)], size),
    );
    return [
      atMost(`A year of history for ${panels.length} panels`, mebibytes, 500, 'MiB'),
      atMost("A panel's month, slowest", slowest('month'), 1000, 'ms'),
      atMost("The fleet's usage for the year, slowest", slowest('usage'), 1000, 'ms'),
      atMost("The fleet's on-air report for a month, slowest", slowest('report'), 1000, 'ms'),
      noWorse('Latest poll during those queries', pairs, 'ms', 'on an agent that is not asked'),
    ];
  });
}
