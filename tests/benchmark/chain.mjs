// 25 QX panels on one serial line. Their first readings alone keep it busy for many minutes.
import { until } from '../support/program.mjs';
import { atMost, exchanges, pause, shown } from './measure.mjs';
import { fleet, withRig } from './rig.mjs';

const gapMs = 500;

/** Waits for the next packet that a panel takes. One that comes too soon is dropped, uncounted. */
async function nextPacket(simulator) {
  const before = await exchanges(simulator);
  let count;
  await until('a packet', async () => (count = await exchanges(simulator)) > before);
  return { count, at: performance.now() };
}

/** The milliseconds from publishing a command until the panel has it. */
async function waitOfCommand(rig, id) {
  const published = Date.now();
  await rig.timeSet({ panels: [id] }, { volume: 11 });
  const { sets } = await rig.simulator.inspect(id);
  return Date.parse(sets[0].at) - published;
}

export function chain(size) {
  const panels = fleet(25, { profile: 'neovo-qx', medium: 'serial', line: 'wall' });
  return withRig(panels, async (rig) => {
    await rig.startAgent();
    const first = await nextPacket(rig.simulator);
    await pause(size.seconds(20));
    const last = await nextPacket(rig.simulator);
    const slotMs = (last.at - first.at) / (last.count - first.count);

    await rig.allOnline();
    const waits = [];
    for (const { id } of panels.slice(0, size.seconds(10))) {
      await pause(0.5 + Math.random() / 2);
      waits.push(await waitOfCommand(rig, id));
    }

    return [
      {
        measure: 'QX chain: packet slots used',
        figure: `${shown((100 * gapMs) / slotMs)}%`,
        target: 'at least 95%',
        met: gapMs / slotMs >= 0.95,
      },
      atMost(
        'QX chain: longest wait of a command',
        Math.max(...waits),
        slotMs + 60,
        'ms',
        'one exchange, and 60 to reach the line',
      ),
    ];
  });
}
