// Fetches what the timeline and the charts show.
import { query } from '../data/api';
import type { Panel } from '../data/fleet';
import type { Answer, EventsQuery, HistoryEvent, Sample } from '../data/messages';
import { type Period, type Stretch, stretches } from './stretches';

export interface Past {
  period: Period;
  stretches: Stretch[];
  /** When one panel gave way to another. */
  replacements: number[];
  /** When nothing was measured. */
  gaps: Period[];
  samples: Sample[];
}

const iso = (time: number): string => new Date(time).toISOString();

export function isReplacement({ kind, name }: HistoryEvent): boolean {
  return kind === 'ALERT_RAISED' && name === 'PANEL_REPLACED';
}

async function samplesSince(panel: Panel, start: number, signal: AbortSignal): Promise<Sample[]> {
  const samples: Sample[] = [];
  for (let more = true; more;) {
    const last = samples.at(-1);
    const from = iso(last ? Date.parse(last.at) + 1 : start);
    const page = await query(panel.site.name, { samples: { panel: panel.info.id, from } }, signal);
    samples.push(...(page.samples ?? []));
    more = page.more ?? false;
  }
  return samples;
}

export async function loadPast(panel: Panel, length: number, signal: AbortSignal): Promise<Past> {
  const start = Date.now() - length;
  const ask = (events: Omit<EventsQuery, 'panel'>): Promise<Answer> =>
    query(panel.site.name, { events: { panel: panel.info.id, ...events } }, signal);
  const lastBefore = (name: string): Promise<Answer> =>
    ask({ names: [name], to: iso(start), newest_first: true, limit: 1 });
  const within = { names: ['link', 'power', 'PANEL_REPLACED'], from: iso(start) };

  const [samples, first, ...before] = await Promise.all([
    samplesSince(panel, start, signal),
    ask(within),
    lastBefore('link'),
    lastBefore('power'),
  ]);
  const events = [...before, first].flatMap((page) => page.events ?? []);
  for (let page = first; page.more;) {
    page = await ask({ ...within, after_seq: events.at(-1)?.seq });
    events.push(...(page.events ?? []));
  }

  const period = { from: start, to: Date.now() };
  const unobserved = (first.unobserved ?? []).map(({ from, to }) => ({
    from: Date.parse(from),
    to: Date.parse(to),
  }));
  const all = stretches(period, events, unobserved);
  return {
    period,
    stretches: all,
    replacements: events.filter(isReplacement).map(({ at }) => Date.parse(at)),
    gaps: [...unobserved, ...all.filter(({ phase }) => phase === 'unreachable')],
    samples,
  };
}
