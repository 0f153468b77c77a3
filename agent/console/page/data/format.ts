// Names, numbers and times as people read them.
import type { PanelState, Profile, Value } from 'messages';

/** The profiles add their settings and choices. These few are no panel's words. */
const labels = new Map([
  ['OK', 'OK'],
  ['id', 'ID'],
  ['mac', 'MAC'],
  ['monitor_id', 'Monitor ID'],
  ['peak_temperature_c', 'Peak temperature, °C'],
]);

export function learnLabels({ settings = [] }: Profile): void {
  for (const { name, label, options = [], option_labels = [] } of settings) {
    if (name && label) labels.set(name, label);
    for (const [i, text] of option_labels.entries()) labels.set(options[i] ?? text, text);
  }
}

/** `hdmi1` is `HDMI 1` by its profile. What no profile names, such as `NO_SIGNAL`, is plain words. */
export function label(name = ''): string {
  return labels.get(name) ?? sentence(name.toLowerCase().replaceAll('_', ' '));
}

export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function valueText(value: Value | undefined): string {
  if (value === undefined || value === null) return 'Unknown';
  if (typeof value === 'boolean') return value ? 'On' : 'Off';
  if (typeof value === 'number') return String(value);
  // Only what looks like a choice is respelled, never a serial number or a model.
  if (typeof value === 'string') {
    const isChoice = labels.has(value) || /^([a-z][a-z0-9_]*|ON|OFF|STANDBY)$/.test(value);
    return isChoice ? label(value) : value;
  }
  if (Array.isArray(value)) return value.map(valueText).join(', ');
  return Object.entries(value)
    .map(([name, field]) => `${label(name)}: ${valueText(field)}`)
    .join(', ');
}

export const number = new Intl.NumberFormat().format;

export function count(amount: number, noun: string): string {
  return `${number(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

/** `a, b, c and 7 more`. */
export function someOf(names: string[], most = 3): string {
  const rest = names.length > most ? [`${number(names.length - most)} more`] : [];
  return new Intl.ListFormat('en-GB').format([...names.slice(0, most), ...rest]);
}

export function temperature(sensors: number[] | undefined): string | undefined {
  return sensors?.length ? `${Math.max(...sensors)} °C` : undefined;
}

export function hours(amount: number | undefined): string | undefined {
  return amount === undefined ? undefined : `${number(amount)} h`;
}

type Time = string | number | undefined;

/** In milliseconds. */
export const toTime = (timestamp = ''): number => Date.parse(timestamp);

export function timeFormat(options: Intl.DateTimeFormatOptions): (time: Time) => string {
  const format = new Intl.DateTimeFormat(undefined, { hourCycle: 'h23', ...options });
  return (time) => (time === undefined ? '' : format.format(new Date(time)));
}

const minutes = { hour: '2-digit', minute: '2-digit' } as const;
export const clockTime = timeFormat(minutes);
export const date = timeFormat({ day: 'numeric', month: 'short' });
export const dateTime = timeFormat({ day: 'numeric', month: 'short', ...minutes });
export const exactTime = timeFormat({ dateStyle: 'medium', timeStyle: 'medium' });
const weekTime = timeFormat({ weekday: 'short', ...minutes });

export function duration(milliseconds: number): string {
  const whole = Math.round(milliseconds / 60_000);
  if (whole < 1) return `${Math.round(milliseconds / 1000)} s`;
  if (whole < 60) return `${whole} min`;
  return whole % 60 === 0 ? `${whole / 60} h` : `${Math.floor(whole / 60)} h ${whole % 60} min`;
}

/** `Mon 09:00` within the coming days, and else with its date. */
export function nearTime(time: string | number): string {
  const soon = new Date(time).getTime() - Date.now() < 6 * 86_400_000;
  return (soon ? weekTime : dateTime)(time);
}

/** A moment by the clock of `timeZone`, unless the browser's shows the same or lacks that zone. */
export function foreignTime(time: number, timeZone: string): string | undefined {
  try {
    const there = timeFormat({ timeZone, weekday: 'short', ...minutes })(time);
    return there === weekTime(time) ? undefined : there;
  } catch {
    return undefined;
  }
}

export function switchText(next: PanelState.Switch | undefined): string | undefined {
  return next?.at && `${label(next.power)} ${nearTime(next.at)}`;
}

export function errorText(error: unknown): string {
  return sentence(error instanceof Error ? error.message : String(error));
}
