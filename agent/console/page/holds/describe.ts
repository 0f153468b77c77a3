// What sets a panel's schedule, policies or notifications aside for a while, in words.
import type { Panel } from '../data/fleet';
import { label, valueText } from '../data/format';
import { nearTime } from '../data/time';
import type { IconName } from '../ui/icons';

interface Override {
  kind: 'maintenance' | 'hold' | 'silence';
  icon: IconName;
  /** Fits a row of the list. */
  short: string;
  /** With the user's note. */
  long: string;
}

const noted = (note: string | undefined): string => (note ? `: ${note}` : '');
const until = (time: string | undefined): string => (time ? ` until ${nearTime(time)}` : '');

/** The weightiest first. `release` ends them all. */
export function overridesOf({ state }: Panel): Override[] {
  const { maintenance, hold, wanted, silenced } = state ?? {};
  const found: Override[] = [];
  if (maintenance) {
    const long = `In maintenance${until(maintenance.until)}${noted(maintenance.note)}`;
    found.push({ kind: 'maintenance', icon: 'wrench', short: 'Maintenance', long });
  }
  if (hold) {
    const long = `Held ${hold.power === 'ON' ? 'on' : 'off'}${until(hold.until)}`;
    const short = hold.until ? `Until ${nearTime(hold.until)}` : 'Held';
    found.push({ kind: 'hold', icon: 'clock', short, long });
  }
  for (const [name, setting] of Object.entries(wanted?.settings ?? {}).sort()) {
    if (setting.cause !== 'hold') continue;
    const long = `${label(name)} held at ${valueText(setting.value)}${until(setting.until)}`;
    found.push({ kind: 'hold', icon: 'clock', short: `${label(name)} held`, long });
  }
  if (silenced) {
    const alerts = silenced.alerts?.map((alert) => label(alert)).join(', ') || 'All alerts';
    const long = `${alerts} silenced${until(silenced.until)}${noted(silenced.note)}`;
    found.push({ kind: 'silence', icon: 'silence', short: 'Silenced', long });
  }
  return found;
}

/** As `overridesOf` would have it, without making the words, since the fleet page counts by it. */
export function isHeld({ state }: Panel): boolean {
  const settings = state?.wanted?.settings;
  return !!state?.hold || (!!settings && Object.values(settings).some((s) => s.cause === 'hold'));
}
