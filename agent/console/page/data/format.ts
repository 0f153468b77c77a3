// Names and numbers as people read them.
import type { Profile, Value } from 'messages';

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

type Named = { name: string };
export const namesOf = (things: Named[]): string[] => things.map(({ name }) => name);
export const someNames = (things: Named[], most?: number): string => someOf(namesOf(things), most);

export function temperature(sensors: number[] | undefined): string | undefined {
  return sensors?.length ? `${Math.max(...sensors)} °C` : undefined;
}

export function hours(amount: number | undefined): string | undefined {
  return amount === undefined ? undefined : `${number(amount)} h`;
}

export function errorText(error: unknown): string {
  return sentence(error instanceof Error ? error.message : String(error));
}
