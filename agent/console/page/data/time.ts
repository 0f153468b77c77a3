// Times as people read them.
import type { PanelState } from 'messages';
import { label } from './format';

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
