// Faults in lanes that run at once, so that they overlap. Each lane deals all of its faults in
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
function lanesOf(rig, { notifications, policies, inventory }) {
  const { disk, proxy, simulator } = rig;
  const somePanel = (random) => random.pick(simulator.panels).id;
  const untilMended = (link, breakIt) => (random) => {
    breakIt(random);
    return () => link.mend();
  };
  const linkFaults = (owner, link) => ({
    [`${owner}'s connection cut`]: untilMended(link, () => link.cut()),
    [`${owner}'s connection stalled`]: untilMended(link, () => link.stall()),
    [`DISCONNECT to the ${owner}`]: untilMended(link, () => link.disconnect()),
  });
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
          // On a busy machine it would otherwise never get past its start, and nothing be tested.
          return () => {
            rig.startAgent();
            return rig.site.agent.prints(/site hq has/, 60_000);
          };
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
        ...linkFaults('agent', proxy),
        'every publish refused': untilMended(proxy, () => proxy.refuse(/./)),
        'one kind of topic refused': untilMended(proxy, (random) =>
          proxy.refuse(random.pick([/event$/, /result$/, /state$/, /\/(info|policy\/.*)$/])),
        ),
      },
    },
    console: {
      rest: [3000, 7000],
      last: [500, 5000],
      faults: {
        'console killed': () => notifications.killConsole(),
        'failing receiver': () => notifications.failReceiver(),
        ...linkFaults('console', notifications.proxy),
      },
    },
    people: {
      rest: [1000, 4000],
      last: [500, 3000],
      faults: {
        async 'governed setting changed at the panel'(random) {
          await policies.drift(random);
          return () => {};
        },
        'faulty inventory file': () => inventory.spoil(),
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
        async 'overheating panel'(random) {
          const panel = random.pick(['lan-1', 'chain-1']);
          await simulator.change(panel, { temperatures_c: [90] });
          return () => simulator.change(panel, { temperatures_c: [30] });
        },
        async 'panel unplugged until that is an alert'(random) {
          const panel = random.pick(['lan-2', 'timed-1', 'kept-1']);
          const since = Date.now();
          await simulator.unplug(panel);
          const isAlert = (event) =>
            event.panel === panel && event.kind === 'ALERT_RAISED' && Date.parse(event.at) > since;
          // An alert that still stands from an earlier fault is not raised again.
          while (Date.now() < since + 20_000 && !proxy.published.event.findLast(isAlert)) {
            await sleep(200);
          }
          return () => simulator.replug(panel);
        },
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
export async function runChaos(rig, parts, seed, duration) {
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
  await Promise.all(Object.entries(lanesOf(rig, parts)).map(runLane));
  return history;
}
