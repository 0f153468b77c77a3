// Fetches what the timeline and the charts show.
import type { Sample, Timeline } from 'messages';
import { query, timeline } from '../data/api';
import type { Panel } from '../data/fleet';
import { toTime } from '../data/format';

export interface HistoryData extends Timeline {
  /** In milliseconds. */
  period: { from: number; to: number };
  samples: Sample[];
}

const iso = (time: number): string => new Date(time).toISOString();

async function samplesSince(panel: Panel, start: number, signal: AbortSignal): Promise<Sample[]> {
  const samples: Sample[] = [];
  for (let more = true; more;) {
    const last = samples.at(-1);
    const from = iso(last ? toTime(last.at) + 1 : start);
    const page = await query(panel.site.name, { samples: { panel: panel.id, from } }, signal);
    samples.push(...(page.samples ?? []));
    more = page.more ?? false;
  }
  return samples;
}

export async function loadHistory(
  panel: Panel,
  length: number,
  signal: AbortSignal,
): Promise<HistoryData> {
  const to = Date.now();
  const from = to - length;
  const [samples, power] = await Promise.all([
    samplesSince(panel, from, signal),
    timeline(panel.site.name, panel.id, { from: iso(from), to: iso(to) }, signal),
  ]);
  return { ...power, period: { from, to }, samples };
}
