// 1,000 iiyama panels on TCP, with power and source read every second.
import { join } from 'node:path';
import { startNodeRed } from '../support/node-red.mjs';
import { build, start } from '../support/program.mjs';
import {
  atMost,
  median,
  noWorse,
  pause,
  peakMebibytes,
  percentile,
  ratesOf,
  shown,
} from './measure.mjs';
import { referenceFlow } from './node-red-flow.mjs';
import { fleet, withRig } from './rig.mjs';

const portsOf = ({ panels }) =>
  panels.map(({ id, address }) => ({ id, port: Number(address.split(':')[1]) }));

async function measurePolls(rig, pid, size) {
  await pause(size.seconds(4));
  const { cpu, exchanges } = await ratesOf(pid, rig, size.seconds(10));
  return { cpu: cpu / exchanges, exchanges };
}

/** Switches every panel off and on three times. Each switch meets the polls differently. */
async function measureSwitches(rig, pid, options) {
  const pids = {
    own: pid,
    broker: rig.broker.program.pid,
    simulator: rig.simulator.program.pid,
    client: process.pid,
  };
  const switches = { OFF: [], ON: [] };
  for (const power of ['OFF', 'ON', 'OFF', 'ON', 'OFF', 'ON']) {
    await pause(0.3 + Math.random());
    switches[power].push(await rig.timeSwitch(power, { pids, ...options }));
  }
  return switches;
}

/** The 99th percentile of 100 commands in about two seconds, which do not wait for one another. */
async function measureCommands(rig, panels, volume) {
  // After a second of silence Paho naps for 100 ms, which would meet only one side of each pair.
  await rig.timeResults([
    rig.send({ target: { panels: [rig.panels.at(-1).id] }, set: { volume } }),
  ]);
  const sent = [];
  for (const { id } of panels.slice(0, 100)) {
    sent.push(rig.send({ target: { panels: [id] }, set: { volume } }));
    await pause(Math.random() * 0.04);
  }
  return percentile(await rig.timeResults(sent), 0.99);
}

/** Eight pairs: with a tenth of the panels silent, and with none. */
async function measureCommandsAmidSilence(rig) {
  await rig.startAgent({ poll: { status: '1s' } });
  await rig.allOnline();
  await pause(4);
  const pairs = [];
  for (let pair = 0; pair < 8; ++pair) {
    const tenth = (place) => rig.panels.filter((_, index) => index % 10 === place);
    const calm = await measureCommands(rig, tenth(pair + 1), 11);
    for (const { id } of tenth(0)) await rig.simulator.fault(id, { silent: true });
    pairs.push([await measureCommands(rig, tenth(pair + 1), 12), calm]);
    await rig.simulator.fault(null, { silent: false });
    await pause(2); // For the silent ones to be heard again.
  }
  return pairs;
}

function measureFloor(rig, size) {
  const ports = portsOf(rig.simulator).map(({ port }) => port);
  const { pid } = start(rig.t, join(build, 'tests/benchmark/floor/benchmark_floor'), ports);
  return measurePolls(rig, pid, size);
}

async function measureNodeRed(rig, size) {
  const flow = referenceFlow(rig.broker.port, portsOf(rig.simulator));
  const { pid } = (await startNodeRed(rig.t, flow)).program;
  await pause(size.seconds(6)); // For its compiler to warm up.
  const polls = await measurePolls(rig, pid, size);
  const switches = await measureSwitches(rig, pid, { events: false });
  return { ...polls, ...switches, memory: peakMebibytes(pid) };
}

async function measureAgent(rig, size) {
  const { pid } = await rig.startAgent({ poll: { status: '1s' } });
  await rig.allOnline();
  const polls = await measurePolls(rig, pid, size);
  return { ...polls, ...(await measureSwitches(rig, pid)), memory: peakMebibytes(pid) };
}

function pollRows(rounds, panels) {
  const typical = (who, key) => median(rounds.map((round) => round[who][key]));
  const against = (who) => median(rounds.map((round) => round.agent.cpu / round[who].cpu));
  const cpuOf = (who) => shown(typical(who, 'cpu'), 'µs');
  const memory = Math.max(...rounds.map(({ agent }) => agent.memory));
  const all = ['agent', 'red', 'floor'];
  return [
    {
      measure: 'Exchanges a second: agent, Node-RED, floor',
      figure: all.map((who) => shown(typical(who, 'exchanges'))).join('; '),
      target: `each keeps up with ${shown(2 * panels)}, within 5%`,
      met: all.every((who) => typical(who, 'exchanges') >= 0.95 * 2 * panels),
    },
    { measure: 'CPU for one exchange: agent, Node-RED, floor', figure: all.map(cpuOf).join('; ') },
    atMost("The agent's, against Node-RED's", against('red'), 0.6, 'times'),
    atMost("The agent's, against the floor's", against('floor'), 1.5, 'times'),
    atMost('Peak memory', memory, 37, 'MiB', `Node-RED's is ${shown(typical('red', 'memory'))}`),
  ];
}

function switchRows(rounds, panels) {
  const all = (who, powers) => rounds.flatMap((round) => powers.flatMap((p) => round[who][p]));
  const timeRow = (power) => {
    const time = (who) => median(all(who, [power]).map(({ result }) => result));
    const times = `${shown(time('agent'), 'ms')} against ${shown(time('red'), 'ms')}`;
    const measure = `Switch all ${shown(panels)} ${power.toLowerCase()}, against Node-RED`;
    return atMost(measure, time('agent') / time('red'), 0.5, 'times', times);
  };
  const cpu = (name) => median(all('agent', ['OFF', 'ON']).map((each) => each.cpu[name]));
  const others = ['broker', 'simulator', 'client'];
  return [
    timeRow('OFF'),
    timeRow('ON'),
    atMost("The agent's CPU for a switch, to the last event", cpu('own'), 300, 'ms'),
    {
      measure: 'That of the broker, the simulator and the measuring client',
      figure: others.map((name) => shown(cpu(name), 'ms')).join('; '),
    },
  ];
}

export async function load(size) {
  const panels = fleet(size.panels(1000));
  // The three take turns, so that a slow spell of the machine meets them all.
  const rounds = [];
  while (rounds.length < 3) {
    rounds.push({
      floor: await withRig(panels, (rig) => measureFloor(rig, size)),
      agent: await withRig(panels, (rig) => measureAgent(rig, size)),
      red: await withRig(panels, (rig) => measureNodeRed(rig, size)),
    });
  }
  const commands = await withRig(panels, measureCommandsAmidSilence);
  return [
    ...pollRows(rounds, panels.length),
    ...switchRows(rounds, panels.length),
    atMost('One command, 99th percentile', median(commands.map(([, calm]) => calm)), 60, 'ms'),
    noWorse('The same with 10% of the panels silent', commands, 'ms', 'with none'),
  ];
}
