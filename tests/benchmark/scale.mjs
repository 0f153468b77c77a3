// Three times the panels, at the default intervals.
import { atMost, pause, peakMebibytes, ratesOf, shown } from './measure.mjs';
import { fleet, withRig } from './rig.mjs';

function measure(count, size) {
  return withRig(fleet(count), async (rig) => {
    const began = performance.now();
    const { pid } = await rig.startAgent();
    const start = ((await rig.allOnline()) - began) / 1000;
    await pause(size.seconds(15)); // For the first reading of every setting.
    const { cpu } = await ratesOf(pid, rig, size.seconds(60));
    return { start, cpu: cpu / count, memory: (peakMebibytes(pid) * 1024) / count };
  });
}

export async function scale(size) {
  const [few, many] = [size.panels(5000), size.panels(15_000)];
  const small = await measure(few, size);
  const large = await measure(many, size);
  const panels = `${shown(many)} panels`;
  return [
    atMost(`${panels}: CPU for each`, large.cpu, small.cpu, 'µs/s', `that of ${shown(few)}`),
    atMost(
      `${panels}: memory for each`,
      large.memory,
      small.memory,
      'KiB',
      `that of ${shown(few)}`,
    ),
    atMost(`${shown(few)} panels: from start to every state`, small.start, 15, 's'),
    { measure: `${panels}: from start to every state`, figure: shown(large.start, 's') },
  ];
}
