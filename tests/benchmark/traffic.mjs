// What one panel costs the broker at the default intervals, averaged over all the profiles.
import { listen } from '../support/broker.mjs';
import { pause, shown, sum } from './measure.mjs';
import { fleet, withRig } from './rig.mjs';

const profiles = 'benq-rp benq-st neovo-qx a6-interactive iiyama-classic iiyama-modern'.split(' ');
const trees = {
  JSON: 'panelfleet/',
  protobuf: 'panelfleet-pb/',
  'Home Assistant': 'homeassistant/',
};

/** A row for each tree: its messages and their bytes, topics included, divided by `divisor`. */
function tally(measure, messages, divisor) {
  return Object.entries(trees).map(([name, prefix]) => {
    const own = messages.filter(({ topic }) => topic.startsWith(prefix));
    const bytes = sum(own.map(({ topic, payload }) => topic.length + payload.length));
    const figure = `${shown(own.length / divisor, 'messages')}, ${shown(bytes / divisor, 'bytes')}`;
    return { measure: `${measure}, ${name}`, figure };
  });
}

export function traffic(size) {
  const panels = fleet(size.panels(60)).map((panel, i) => ({ ...panel, profile: profiles[i % 6] }));
  return withRig(panels, async (rig) => {
    const listener = await listen(rig.t, rig.broker.url, { filter: '#' });
    await rig.startAgent({ home_assistant: { enabled: true } });
    await rig.allOnline();
    await pause(size.seconds(60)); // A QX takes most of that to give all its settings.
    const retained = [...listener.latest.values()].filter(({ topic }) => /\/panel[/-]/.test(topic));

    listener.messages.length = 0;
    await pause(size.seconds(300));
    const steady = listener.messages.splice(0);

    await rig.site.connect();
    await rig.site.command({ target: { all: true }, set: { power: 'off' } });
    await pause(2);
    return [
      ...tally('Retained for each panel', retained, panels.length),
      ...tally('Each panel, a minute', steady, (panels.length * size.seconds(300)) / 60),
      ...tally('Switching one panel', listener.messages, panels.length),
    ];
  });
}
