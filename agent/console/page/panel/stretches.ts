// Turns a panel's events into stretches of time. Times are in milliseconds.
import type { HistoryEvent, Value } from '../data/messages';

export type Phase = 'on' | 'off' | 'unreachable' | 'unknown';

export interface Period {
  from: number;
  to: number;
}

export interface Stretch extends Period {
  phase: Phase;
}

function phaseOf({ link, power }: Record<string, Value | undefined>): Phase {
  if (link === 'OFFLINE') return 'unreachable';
  if (link === 'ASLEEP') return 'off';
  if (!link || !power) return 'unknown';
  return power === 'ON' ? 'on' : 'off';
}

/** `events` are oldest first, and begin with the last of `link` and `power` before the period. */
export function stretches(period: Period, events: HistoryEvent[], unobserved: Period[]): Stretch[] {
  const known: Record<string, Value | undefined> = {};
  let blind = 0;
  const steps = [
    ...events
      .filter(({ kind }) => kind === 'CHANGED')
      .map(({ at, name, value }) => ({ at: Date.parse(at), take: () => (known[name] = value) })),
    ...unobserved.flatMap(({ from, to }) => [
      { at: from, take: () => ++blind },
      { at: to, take: () => --blind },
    ]),
    { at: period.to, take: () => undefined },
  ].sort((a, b) => a.at - b.at);

  const result: Stretch[] = [];
  let from = period.from;
  for (const { at, take } of steps) {
    const to = Math.min(at, period.to);
    if (to > from) {
      const phase = blind > 0 ? 'unknown' : phaseOf(known);
      const last = result.at(-1);
      if (last?.phase === phase) last.to = to;
      else result.push({ from, to, phase });
      from = to;
    }
    take();
  }
  return result;
}
