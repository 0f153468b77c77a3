// 500 panels at the default intervals, with their broker 50 ms away.
import { startBroker } from '../support/broker.mjs';
import { atMost, median, pause, shown } from './measure.mjs';
import { fleet, withRig } from './rig.mjs';

const roundTripMs = 50;
const moments = [
  { key: 'start', name: 'from start to every state', limit: 2.5 },
  { key: 'result', name: 'a switch, to the last result', limit: 0.8 },
  { key: 'state', name: 'to the last state', limit: 1.2 },
  { key: 'event', name: 'to the last event', limit: 1.8 },
];

/** One start and two switches, in milliseconds. */
async function measure(rig) {
  const began = performance.now();
  await rig.startAgent();
  const start = (await rig.allOnline()) - began;
  await pause(3); // For the first reading of every setting.
  return [{ start }, await rig.timeSwitch('OFF'), await rig.timeSwitch('ON')];
}

async function medians(panels, rounds, options) {
  const runs = [];
  for (let round = 0; round < rounds; ++round) {
    runs.push(...(await withRig(panels, measure, { roundTripMs, ...options })));
  }
  return moments.map(({ key }) => median(runs.flatMap((run) => run[key] ?? [])) / 1000);
}

export async function far(size) {
  const panels = fleet(size.panels(500));
  const shipped = await medians(panels, 3);
  const untuned = await medians(panels, 1, { broker: startBroker });
  const label = `${panels.length} panels, broker ${roundTripMs} ms away`;
  return [
    ...moments.map(({ name, limit }, i) => atMost(`${label}: ${name}`, shipped[i], limit, 's')),
    {
      measure: "The same four with Mosquitto's default window of 20",
      figure: untuned.map((seconds) => shown(seconds, 's')).join('; '),
    },
  ];
}
