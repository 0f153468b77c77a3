// The ordinary week of a schedule or policy, drawn as seven bars.
import type { Schedule } from 'messages';
import { label } from '../data/format';
import { div, h, place, span } from '../ui/dom';

export const weekdays = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'];
const day = 86_400;

/** Seconds since midnight. A lone switch begins and ends at once. */
interface Span {
  from: number;
  to: number;
  lone?: 'on' | 'off';
}

export function daysOf({ days }: { days?: string[] }): string[] {
  return days?.length ? days : weekdays;
}

/** `Every day`, `Mon–Fri` or `Mon, Wed`. */
export function daysText(hours: { days?: string[] }): string {
  const days = daysOf(hours);
  if (days.length === weekdays.length) return 'Every day';
  const isRun = days.length > 2 && weekdays.join().includes(days.join());
  return isRun ? `${label(days[0])}–${label(days.at(-1))}` : days.map(label).join(', ');
}

function seconds(time = ''): number | undefined {
  const [, hours, minutes, rest = 0] = /^\s*(\d\d?):([0-5]\d)(?::([0-5]\d))?\s*$/.exec(time) ?? [];
  const total = Number(hours) * 3600 + Number(minutes) * 60 + Number(rest);
  return total <= day ? total : undefined;
}

function clock(time: number): string {
  const parts = [time / 3600, (time / 60) % 60].map((part) => String(Math.floor(part)));
  return parts.map((part) => part.padStart(2, '0')).join(':');
}

/** What `window` adds to a day, and what runs over into the next. */
function spansOf({ on_at, off_at }: Schedule.Window): [Span?, Span?] {
  const [from, to] = [seconds(on_at), seconds(off_at)];
  if (from !== undefined && !off_at) return [{ from, to: from, lone: 'on' }];
  if (to !== undefined && !on_at) return [{ from: to, to, lone: 'off' }];
  if (from === undefined || to === undefined || from === to) return [];
  if (from < to) return [{ from, to }];
  return [{ from, to: day }, to > 0 ? { from: 0, to } : undefined];
}

function merged(spans: Span[]): Span[] {
  const result: Span[] = [];
  for (const next of spans.filter(({ lone }) => !lone).sort((a, b) => a.from - b.from)) {
    const last = result.at(-1);
    if (last && next.from <= last.to) last.to = Math.max(last.to, next.to);
    else result.push({ ...next });
  }
  return [...result, ...spans.filter(({ lone }) => lone)];
}

function spansOn(index: number, windows: Schedule.Window[]): Span[] {
  const opens = (window: Schedule.Window, daysAgo: number): boolean =>
    daysOf(window).includes(weekdays.at(index - daysAgo) ?? '');
  return merged(
    windows.flatMap((window) =>
      spansOf(window).flatMap((part, daysAgo) => (part && opens(window, daysAgo) ? [part] : [])),
    ),
  );
}

function describe({ from, to, lone }: Span): string {
  return lone ? `${lone} at ${clock(from)}` : `${clock(from)}–${clock(to)}`;
}

function bar(part: Span): HTMLElement {
  const { from, to, lone } = part;
  const title = describe(part);
  if (lone) return place(h('span', { class: `lone ${lone}`, title }), from / day);
  const roomy = to - from >= day / 3;
  return place(h('span', { class: 'lit', title }, roomy && title), from / day, to / day);
}

export function weekView(windows: Schedule.Window[] = []): HTMLElement {
  const rows = weekdays.map((name, index) => {
    const spans = spansOn(index, windows);
    const words = `${label(name)}: ${spans.map(describe).join(', ') || 'no window'}`;
    return h(
      'div',
      { class: 'day', role: 'img', 'aria-label': words },
      span('name', label(name)),
      div('bar', spans.map(bar)),
    );
  });
  const ticks = [0, 6, 12, 18, 24].map((hour) => place(span('tick', String(hour)), hour / 24));
  return div('week', rows, h('div', { class: 'axis', 'aria-hidden': 'true' }, ticks));
}
