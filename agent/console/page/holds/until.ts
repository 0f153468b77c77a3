// The fields that say when a hold, maintenance or silence ends.
import { duration, foreignTime, nearTime } from '../data/time';
import { div, fill } from '../ui/dom';
import { field, group, input } from '../ui/inputs';
import { button, hint } from '../ui/parts';

const hour = 3_600_000;

/** The next time that the browser's clock shows `HH:MM`. */
function nextAt(clock: string): Date {
  const [hours = 0, minutes = 0] = clock.split(':').map(Number);
  const time = new Date();
  time.setHours(hours, minutes, 0, 0);
  if (time.getTime() <= Date.now()) time.setDate(time.getDate() + 1);
  return time;
}

/** As date and time inputs write them. */
function localParts(time: Date): [day: string, clock: string] {
  const text = new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString();
  return [text.slice(0, 10), text.slice(11, 16)];
}

/** The same moment by the panels' clocks, where those differ from the browser's. */
function elsewhere(end: Date, zones: string[]): string[] {
  return zones.flatMap((zone) => {
    const time = foreignTime(end.getTime(), zone);
    return time ? ` That is ${time} in ${zone}.` : [];
  });
}

/** `end` is valid once the surrounding form is. */
export function untilFields(zones: string[]): { element: HTMLElement; end(): Date } {
  let dayChosen = false;
  const words = hint();
  const end = (): Date => new Date(`${day.value}T${clock.value}`);

  const explain = (): void => {
    const left = end().getTime() - Date.now();
    clock.setCustomValidity(left <= 0 ? 'That time has passed.' : '');
    if (!(left > 0)) return fill(words, left <= 0 && 'That time has passed.');
    const length = left < 48 * hour ? duration(left) : `${Math.round(left / (24 * hour))} days`;
    fill(words, `Ends ${nearTime(end().getTime())}, in ${length}.`, elsewhere(end(), zones));
  };
  const show = (time: Date): void => {
    [day.value, clock.value] = localParts(time);
    explain();
  };
  const onClock = (text: string): void => {
    if (text && !dayChosen) [day.value] = localParts(nextAt(text));
    explain();
  };
  const onDay = (): void => {
    dayChosen = true;
    explain();
  };
  const clock = input('', onClock, { type: 'time', required: true });
  const day = input('', onDay, { type: 'date', required: true });

  const shortcut = (text: string, time: () => Date): HTMLElement =>
    button(text, () => show(time()));
  const after = (hours: number) => (): Date => new Date(Date.now() + hours * hour);
  show(after(2)());
  const element = div(
    'stack tight',
    div('fields', field('Until', clock), field('Day', day)),
    group(
      'Shortcuts',
      'shortcuts',
      shortcut('1 hour', after(1)),
      shortcut('23:00', () => nextAt('23:00')),
      shortcut('1 day', after(24)),
      shortcut('1 week', after(7 * 24)),
    ),
    words,
  );
  return { element, end };
}
