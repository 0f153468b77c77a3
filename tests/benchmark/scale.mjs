// Ten times the panels, at the default intervals.
import { atMost, pause, peakMebibytes, ratesOf, shown } from './measure.mjs';
import { fleet, withRig } from './rig.mjs';

function measure(count, size) {
  return withRig(fleet(count), async (rig) => {
    const began = performance.now();
    const { pid } = await rig.startAgent();
    await rig.allOnline();
    const start = (performance.now() - began) / 1000;
    await pause(size.seconds(10)); // For the first reading of every setting.
    const { cpu } = await ratesOf(pid, rig.simulator, size.seconds(30));
    return { start, cpu: cpu / count, memory: (peakMebibytes(pid) * 1024) / count };
  });
}

export async function scale(size) {
  const [few, many] = [size.panels(500), size.panels(5000)];
  const small = await measure(few, size);
  const large = await measure(many, size);
  const panels = `${shown(many)} panels`;
  return [
    atMost(`${panels}: CPU for each`, large.cpu, small.cpu, 'µs/s', `that of ${few}`),
    atMost(`${panels}: memory for each`, large.memory, small.memory, 'KiB', `that of ${few}`),
    atMost(`${panels}: from start to all online`, large.start, 15, 's'),
  ];
}
