// 25 QX panels on one serial line. Their first readings alone keep it busy for many minutes.
import { until } from '../support/program.mjs';
import { atMost, pause, shown, sum } from './measure.mjs';
import { fleet, withRig } from './rig.mjs';

const gapMs = 500;
// It has a line to itself, so it shows when a command reaches the lines.
const witness = { id: 'witness', profile: 'iiyama-classic' };

async function packetsOnChain(simulator) {
  const panels = await simulator.request({});
  return sum(panels.filter(({ panel }) => panel !== witness.id).map(({ requests }) => requests));
}

/** Waits for the next packet that a panel takes. One that comes too soon is dropped, uncounted. */
async function nextPacket(simulator) {
  const before = await packetsOnChain(simulator);
  let count;
  await until('a packet', async () => (count = await packetsOnChain(simulator)) > before);
  return { count, at: performance.now() };
}

/** The milliseconds by which one command reaches a chained panel later than the witness. */
async function waitOfCommand(rig, id, volume) {
  await rig.timeResults([rig.send({ target: { panels: [id, witness.id] }, set: { volume } })]);
  const setAt = async (panel) => Date.parse((await rig.simulator.inspect(panel)).sets.at(-1).at);
  return (await setAt(id)) - (await setAt(witness.id));
}

export function chain(size) {
  const panels = fleet(25, { profile: 'neovo-qx', medium: 'serial', line: 'wall' });
  return withRig([...panels, witness], async (rig) => {
    await rig.startAgent();
    const first = await nextPacket(rig.simulator);
    await pause(size.seconds(20));
    const last = await nextPacket(rig.simulator);
    const slotMs = (last.at - first.at) / (last.count - first.count);

    await rig.allOnline();
    const waits = [];
    for (const [index, { id }] of panels.slice(0, size.seconds(10)).entries()) {
      await pause(0.5 + Math.random() / 2);
      waits.push(await waitOfCommand(rig, id, 11 + index));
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
        slotMs,
        'ms',
        'one exchange',
      ),
    ];
  });
}
