// The bar that shows when the panel was on.
import { label } from '../data/format';
import { clockTime, date, dateTime, duration, toTime } from '../data/time';
import { div, h, place, span } from '../ui/dom';
import type { HistoryData } from './history-data';

const conditions = ['on', 'off', 'unreachable', 'unknown'];
const hour = 3_600_000;

/** A few round local times within the period, and how to write them. */
export function timeTicks({ from, to }: HistoryData['period']): {
  times: number[];
  text(time: number): string;
} {
  const step = [0.25, 6, 48].map((n) => n * hour).find((s) => (to - from) / s < 5) ?? 168 * hour;
  const times = [];
  const tick = new Date(from);
  tick.setHours(0, 0, 0, 0);
  for (; tick.getTime() < to; tick.setMinutes(tick.getMinutes() + step / 60_000)) {
    if (tick.getTime() > from) times.push(tick.getTime());
  }
  return { times, text: step < 24 * hour ? clockTime : date };
}

export function timeline({ period, segments = [], replacements = [] }: HistoryData): HTMLElement {
  const spans = segments.map(({ from, to, condition }) => ({
    from: toTime(from),
    to: toTime(to),
    look: condition?.toLowerCase(),
  }));
  const along = (time: number): number => (time - period.from) / (period.to - period.from);
  const parts = spans.map(({ from, to, look }) => {
    const title = `${label(look)}: ${dateTime(from)} to ${dateTime(to)}`;
    return place(h('span', { class: `segment ${look}`, title }), along(from), along(to));
  });
  const marks = replacements
    .map(toTime)
    .map((time) =>
      place(h('span', { class: 'replaced', title: `Replaced on ${dateTime(time)}` }), along(time)),
    );
  const totals = conditions.map((look) => {
    const own = spans.filter((each) => each.look === look);
    const total = own.reduce((sum, { from, to }) => sum + to - from, 0);
    return h('li', {}, span(`swatch ${look}`), label(look), ' ', h('b', {}, duration(total)));
  });
  const { times, text } = timeTicks(period);
  const ticks = times.filter((time) => along(time) > 0.04 && along(time) < 0.96);

  return div(
    'timeline',
    h('div', { class: 'bar', role: 'img', 'aria-label': 'Power timeline' }, parts, marks),
    div(
      'axis',
      ticks.map((time) => place(span('tick', text(time)), along(time))),
    ),
    h('ul', { class: 'legend', 'aria-label': 'Totals' }, totals),
  );
}
