// Faults in four lanes that run at once, so that they overlap. Each lane deals all of its faults in
// a shuffled order before it repeats one.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from './random.mjs';

function restartBroker({ broker }, persistence) {
  return async () => {
    await broker.stop(persistence ? 'SIGTERM' : 'SIGKILL');
    if (!persistence) rmSync(join(broker.folder, 'mosquitto.db'), { force: true });
    return () => broker.start();
  };
}

/** Returns as soon as a panel has been sent a key, or after a few seconds without one. */
async function keyPress(simulator) {
  const latest = async () => {
    const sets = (await simulator.request({})).flatMap((truth) => truth.sets);
    return Math.max(
      0,
      ...sets.filter(({ name }) => name === 'key').map(({ at }) => Date.parse(at)),
    );
  };
  const began = Date.now();
  while (Date.now() < began + 3000 && (await latest()) < began) await sleep(20);
}

// Each fault begins when it is called, and returns the function that ends it.
function lanesOf(rig) {
  const { disk, proxy, simulator } = rig;
  const somePanel = (random) => random.pick(simulator.panels).id;
  const untilMended = (breakIt) => () => {
    breakIt();
    return () => proxy.mend();
  };
  const panelFault = (on, off) => async (random) => {
    const panel = somePanel(random);
    await simulator.fault(panel, on);
    return () => simulator.fault(panel, off);
  };
  return {
    agent: {
      rest: [2000, 7000],
      last: [0, 1500],
      faults: {
        async SIGKILL() {
          await rig.killAgent();
          return () => rig.startAgent();
        },
        async 'SIGKILL in mid-command'() {
          await keyPress(simulator);
          return this.SIGKILL();
        },
      },
    },
    network: {
      rest: [3000, 7000],
      last: [500, 4000],
      faults: {
        'broker restart with persistence': restartBroker(rig, true),
        'broker restart without persistence': restartBroker(rig, false),
        'cut connection': untilMended(() => proxy.cut()),
        'stalled connection': untilMended(() => proxy.stall()),
      },
    },
    disk: {
      rest: [6000, 11_000],
      last: [2000, 6500],
      faults: {
        'full disk': () => rig.fillDisk(),
        'locked database': () => disk.lock(),
        'stuck disk': () => disk.stick(),
      },
    },
    panels: {
      rest: [0, 1500],
      last: [500, 4000],
      faults: {
        'silent panel': panelFault({ silent: true }, { silent: false }),
        'lost acknowledgements': panelFault({ drop_acks: true }, { drop_acks: false }),
        async 'unplugged panel'(random) {
          const panel = somePanel(random);
          await simulator.unplug(panel);
          return () => simulator.replug(panel);
        },
      },
    },
  };
}

/**
 * Lasts `duration`, or until each fault has come once. Returns `{ lane, name, from, struck, to }`
 * of each, which took hold between `from` and `struck`.
 */
export async function runChaos(rig, seed, duration) {
  const deadline = Date.now() + duration;
  const history = [];
  const runLane = async ([lane, { rest, last, faults }]) => {
    const random = new Random(seed, lane);
    for (let round = 0; Date.now() < deadline; ++round) {
      for (const name of random.shuffled(Object.keys(faults))) {
        if (round > 0 && Date.now() > deadline) return;
        await sleep(random.between(...rest));
        const from = Date.now();
        const end = await faults[name](random);
        const struck = Date.now();
        await sleep(random.between(...last));
        await end();
        history.push({ lane, name, from, struck, to: Date.now() });
      }
    }
  };
  await Promise.all(Object.entries(lanesOf(rig)).map(runLane));
  return history;
}
