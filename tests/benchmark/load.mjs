// 1,000 iiyama panels on TCP, with power and source read every second.
import { join } from 'node:path';
import { startNodeRed } from '../support/node-red.mjs';
import { build, start } from '../support/program.mjs';
import { atMost, pause, peakMebibytes, percentile, ratesOf, shown } from './measure.mjs';
import { referenceFlow } from './node-red-flow.mjs';
import { fleet, withRig } from './rig.mjs';

const portsOf = ({ panels }) =>
  panels.map(({ id, address }) => ({ id, port: Number(address.split(':')[1]) }));

async function measurePolls({ simulator }, pid, size) {
  await pause(size.seconds(5));
  const { cpu, exchanges } = await ratesOf(pid, simulator, size.seconds(20));
  return { cpu: cpu / exchanges, exchanges };
}

/** The median time to switch every panel off, and on. Each switch meets the polls differently. */
async function measureSwitches(rig, size) {
  const times = { OFF: [], ON: [] };
  for (let round = 0; round < size.seconds(5); ++round) {
    for (const power of ['OFF', 'ON']) {
      await pause(0.5 + Math.random());
      times[power].push(await rig.timeSet({ all: true }, { power }));
    }
  }
  return { off: percentile(times.OFF, 0.5), on: percentile(times.ON, 0.5) };
}

/** The 99th percentile of about 50 commands a second, sent without waiting for one another. */
async function measureCommands(rig, panels, volume, size) {
  const times = [];
  for (const { id } of panels.slice(0, 50 * size.seconds(15))) {
    const time = rig.timeSet({ panels: [id] }, { volume });
    time.catch(() => {}); // It is awaited below.
    times.push(time);
    await pause(Math.random() * 0.04);
  }
  return percentile(await Promise.all(times), 0.99);
}

function measureFloor(rig, size) {
  const ports = portsOf(rig.simulator).map(({ port }) => port);
  const { pid } = start(rig.t, join(build, 'tests/benchmark/floor/benchmark_floor'), ports);
  return measurePolls(rig, pid, size);
}

async function measureNodeRed(rig, size) {
  const flow = referenceFlow(rig.broker.port, portsOf(rig.simulator));
  const { pid } = (await startNodeRed(rig.t, flow)).program;
  await pause(size.seconds(5)); // For its compiler to warm up.
  const polls = await measurePolls(rig, pid, size);
  return { ...polls, ...(await measureSwitches(rig, size)), memory: peakMebibytes(pid) };
}

async function measureAgent(rig, size) {
  const { pid } = await rig.startAgent({ poll: { status: '1s' } });
  await rig.allOnline();
  const polls = await measurePolls(rig, pid, size);
  const switches = await measureSwitches(rig, size);

  const silent = rig.panels.filter((_, index) => index % 10 === 0);
  const rest = rig.panels.filter((_, index) => index % 10 !== 0);
  await pause(1);
  const command = await measureCommands(rig, rest, 11, size);
  for (const { id } of silent) await rig.simulator.fault(id, { silent: true });
  const amidSilence = await measureCommands(rig, rest, 12, size);
  return { ...polls, ...switches, command, amidSilence, memory: peakMebibytes(pid) };
}

export async function load(size) {
  const panels = fleet(size.panels(1000));
  const floor = await withRig(panels, (rig) => measureFloor(rig, size));
  const red = await withRig(panels, (rig) => measureNodeRed(rig, size));
  const agent = await withRig(panels, (rig) => measureAgent(rig, size));

  const rates = [agent, red, floor].map(({ exchanges }) => shown(exchanges));
  // Node.js takes more memory where there is more, which must not make the target easier.
  const memoryLimit = Math.min(45, red.memory / 4);
  const cpu = 'CPU for one exchange';
  const all = `Switch all ${shown(panels.length)}`;
  return [
    {
      measure: 'Exchanges a second: agent, Node-RED, floor',
      figure: rates.join('; '),
      target: `each keeps up with ${shown(2 * panels.length)}, within 5%`,
      met: [agent, red, floor].every(({ exchanges }) => exchanges >= 0.95 * 2 * panels.length),
    },
    atMost(cpu, agent.cpu, 0.6 * red.cpu, 'µs', `0.6 of Node-RED's ${shown(red.cpu)}`),
    atMost(
      `${cpu}, against the floor`,
      agent.cpu / floor.cpu,
      1.5,
      'times',
      `the floor takes ${shown(floor.cpu, 'µs')}`,
    ),
    atMost(
      'Peak memory',
      agent.memory,
      memoryLimit,
      'MiB',
      `the less of 45 and 0.25 of Node-RED's ${shown(red.memory)}`,
    ),
    atMost(`${all} off, median`, agent.off, red.off, 'ms', "Node-RED's"),
    atMost(`${all} on, median`, agent.on, red.on, 'ms', "Node-RED's"),
    atMost('One command, 99th percentile', agent.command, 60, 'ms'),
    atMost(
      'The same with 10% of the panels silent',
      agent.amidSilence,
      agent.command + 5,
      'ms',
      'the row above, and 5 for noise',
    ),
  ];
}
