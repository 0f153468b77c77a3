// How a panel stands with the policies that decide its settings now, by its agent's word.
import type { Panel } from '../data/fleet';

/** The worst first: a panel stands as its worst setting does. */
const standings = ['differs', 'lacks', 'unknown', 'complies'] as const;
export type Standing = (typeof standings)[number];

export const standingNames: Record<Standing, string> = {
  complies: 'Comply',
  differs: 'Differ',
  lacks: 'Lack a setting',
  unknown: 'Dark or silent',
};

/** By cause, such as `policy:evening`. */
export function standingsOf({ lastState, site }: Panel): Map<string, Standing> {
  const found = new Map<string, Standing>();
  for (const { cause = '', status } of Object.values(lastState?.wanted?.settings ?? {})) {
    const own = site.current && status ? status.toLowerCase() : 'unknown';
    const worst = standings.find((each) => each === own || each === found.get(cause));
    if (worst) found.set(cause, worst);
  }
  return found;
}
