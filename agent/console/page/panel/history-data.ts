// Fetches what the timeline and the charts show.
import type { Answer, Query, Sample, Timeline } from 'messages';
import { json } from '../data/api';
import type { Panel } from '../data/fleet';
import { toTime } from '../data/time';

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
    const body: Query = { samples: { panel: panel.id, from } };
    const page = await json<Answer>('query', {
      parameters: { site: panel.site.name },
      body,
      signal,
    });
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
  const parameters = { site: panel.site.name, panel: panel.id };
  const [samples, power] = await Promise.all([
    samplesSince(panel, from, signal),
    json<Timeline>('timeline', { parameters, body: { from: iso(from), to: iso(to) }, signal }),
  ]);
  return { ...power, period: { from, to }, samples };
}
