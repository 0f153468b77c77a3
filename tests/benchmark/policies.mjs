// 5,000 panels at the default intervals, with 50 policies and with none, in turn on one agent.
import { atMost, median, pause, ratesOf, shown } from './measure.mjs';
import { fleet, withRig } from './rig.mjs';

const names = Array.from({ length: 50 }, (_, index) => `policy-${index}`);

/** Every policy aims at every panel, and half of them are timed. */
function policy(name, index) {
  const sets = [{ source: 'hdmi1' }, { volume: '30%' }, { light_level: 70 }, { contrast: 60 }];
  const during = index % 2 === 0 ? [] : [{ from: '00:00', to: '24:00' }];
  return { name, target: { all: true }, priority: index, during, set: sets[index % sets.length] };
}

export function policies(size) {
  return withRig(fleet(size.panels(5000)), async (rig) => {
    const { pid } = await rig.startAgent();
    await rig.allOnline();
    async function cpuForOneExchange() {
      await pause(size.seconds(15)); // For first readings and repairs.
      const { cpu, exchanges } = await ratesOf(pid, rig, size.seconds(60));
      return cpu / exchanges;
    }

    const [none, fifty] = [[], []];
    for (let round = 0; round < 3; ++round) {
      none.push(await cpuForOneExchange());
      for (const each of names.map(policy)) await rig.edit({ put_policy: each });
      fifty.push(await cpuForOneExchange());
      for (const name of names) await rig.edit({ delete_policy: name });
    }
    const ratios = fifty.map((cpu, round) => cpu / none[round]);
    const measure = `${shown(rig.panels.length)} panels: CPU for one exchange with 50 policies`;
    const base = `that with none, ${shown(median(none), 'µs')}`;
    return [atMost(measure, median(ratios), 1.1, 'times', base)];
  });
}
