// What the panel is, and how it is doing now.
import type { Panel } from '../data/fleet';
import { dateTime, exactTime, hours, label, switchText, temperature } from '../data/format';
import { type Child, div, h, span } from '../ui/dom';
import { facts, banner, tags } from '../ui/parts';
import { address } from '../view';

const alertWords: Record<string, string> = {
  OVERHEAT: 'The panel is too hot. Check its vents and what stands near it.',
  NO_SIGNAL: 'The panel is on, with no picture on its input.',
  BACKLIGHT_FAULT: 'The panel reports a fault in its backlight.',
  WRONG_POWER: 'Its schedule wants another power state, and switching has not worked yet.',
  PANEL_REPLACED: 'Its serial number has changed.',
  WRONG_PANEL:
    'Another of the site’s panels answers at this address, so nothing is set. Correct the addresses.',
  CANNOT_WAKE: 'It did not wake after the last Off, so Off is refused until a wake has worked.',
};

export function panelBanners(panel: Panel): Child {
  const { site, lastState, condition } = panel;
  const seen = lastState?.seen_at && `It was last seen on ${exactTime(lastState.seen_at)}.`;
  return [
    !site.status.online &&
      banner('warn', `The agent of ${site.name} is offline.`, 'This panel is stale. ', seen),
    condition.kind === 'UNREACHABLE' &&
      banner('bad', 'The panel does not answer.', 'Check its mains and its cable. ', seen),
    panel.alerts.map((alert) => banner('warn', `${label(alert)}.`, alertWords[alert])),
  ];
}

export function tiles({ readings, state }: Panel): Child {
  const tile = (name: string, value: string | undefined): HTMLElement =>
    div('tile', span('name', name), value ? span('figure', value) : span('figure none', '–'));
  return [
    tile('Source', readings?.source && label(readings.source)),
    tile('Temperature', temperature(readings?.temperatures_c)),
    tile('Operating hours', hours(readings?.operating_hours)),
    tile('Next switch', switchText(state?.next_switch)),
  ];
}

export function identity({ site, info, lastState, state, profile }: Panel): Child {
  const { schedule, hold, mirror } = state ?? {};
  const scheduleLink =
    schedule &&
    h('a', { href: address('schedule', { site: site.name, name: schedule }) }, schedule);
  return facts([
    ['Vendor', profile?.vendor],
    ['Model', lastState?.model],
    ['Serial number', lastState?.serial_number],
    ['Firmware', lastState?.firmware],
    ['Profile', info.profile],
    ['Address', info.address],
    ['Monitor id', info.monitor_id?.toString()],
    ['MAC', lastState?.mac ?? info.mac],
    ['Tags', tags(info.tags)],
    ...Object.entries(info.labels ?? {}).sort(),
    ['Schedule', scheduleLink],
    ['Held', hold && label(hold.power) + (hold.until ? ` until ${dateTime(hold.until)}` : '')],
    ['Own timers', mirror],
  ]);
}
