// A real agent on a year of history for 500 panels.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { startConsole } from '../support/console.mjs';
import { atEnd, build, run, temporaryFolder } from '../support/program.mjs';
import { atMost, pause, shown } from './measure.mjs';
import { fleet, withRig } from './rig.mjs';

const day = 86_400_000;
const timestamp = (ms) => new Date(ms).toISOString();

const nextPage = {
  events: (last) => ({ after_seq: last.seq }),
  samples: (last) => ({ from: timestamp(Date.parse(last.at) + 1) }),
  usage: (last) => ({ after_panel: last.panel }),
};

/** The milliseconds that every page of each of `kinds` takes. */
async function timeQueries(rig, kinds, question) {
  const began = performance.now();
  for (const kind of kinds) {
    for (let page = {}; page;) {
      const answer = await rig.ask({ [kind]: { ...question, ...page } });
      assert.ok(answer[kind], `no ${kind} for ${JSON.stringify(question)}`);
      page = answer.more && nextPage[kind](answer[kind].at(-1));
    }
  }
  return performance.now() - began;
}

/** The milliseconds that the console takes for the whole fleet's on-air report. */
async function timeReport(rig, web, { from, to }) {
  const began = performance.now();
  const { body } = await web.request(`/api/report?from=${from}&to=${to}&watts=120&price=0.3`);
  const ms = performance.now() - began;
  assert.match(body, /^{/);
  const { rows, total } = JSON.parse(body);
  assert.equal(rows.length, rig.panels.length);
  assert.ok(total.on_air > 0.9 && total.on_air < 1, JSON.stringify(total));
  return ms;
}

/** Asks without a pause, for a different panel and month each time, and returns the worst times. */
async function keepAsking(rig, web, seconds) {
  const worst = { month: 0, usage: 0, report: 0 };
  const end = Date.now() + seconds * 1000;
  for (let turn = 0; turn < 12 || Date.now() < end; ++turn) {
    const to = Date.now() - (turn % 12) * 30 * day;
    const panel = rig.panels[(turn * 37) % rig.panels.length].id;
    const month = { panel, from: timestamp(to - 30 * day), to: timestamp(to) };
    worst.month = Math.max(worst.month, await timeQueries(rig, Object.keys(nextPage), month));
    worst.report = Math.max(worst.report, await timeReport(rig, web, month));
    worst.usage = Math.max(worst.usage, await timeQueries(rig, ['usage'], {}));
  }
  return worst;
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

export function history(size) {
  return withRig(fleet(size.panels(500)), async (rig) => {
    const database = join(temporaryFolder(rig.t), 'year.db');
    const mebibytes = await writeYear(database, rig.panels.length);

    const intervals = [];
    let { inventory } = rig.simulator;
    for (const { address } of rig.simulator.panels.slice(0, 25)) {
      const tap = await startTap(rig.t, address, intervals);
      inventory = inventory.replace(`${address},`, `${tap},`);
    }
    const takeDelay = () => {
      assert.ok(intervals.length > 0, 'no poll was seen');
      return Math.max(0, ...intervals.splice(0).map((interval) => interval - 1000));
    };

    await rig.startAgent({ database, poll: { status: '1s' } }, inventory);
    await rig.allOnline();
    const web = await startConsole(rig.t, rig.broker.url);
    await pause(3);
    takeDelay();
    await pause(size.seconds(10));
    const calm = takeDelay();
    const { month, usage, report } = await keepAsking(rig, web, size.seconds(10));
    await pause(1); // For a poll that is still held up.

    const allowance = `${shown(calm)} with no queries, and 25 for noise`;
    return [
      atMost(`A year of history for ${rig.panels.length} panels`, mebibytes, 500, 'MiB'),
      atMost("A panel's month, slowest", month, 1000, 'ms'),
      atMost("The fleet's usage for the year, slowest", usage, 1000, 'ms'),
      atMost("The fleet's on-air report for a month, slowest", report, 1000, 'ms'),
      atMost('Latest poll during those queries', takeDelay(), calm + 25, 'ms', allowance),
    ];
  });
}
