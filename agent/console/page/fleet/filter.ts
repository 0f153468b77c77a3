// Which panels the fleet page lists, and in what order.
import type { Panel } from '../data/fleet';
import { label } from '../data/format';
import { overridesOf } from '../holds/describe';
import { standingsOf } from '../policy/standing';

/** A `rule` is `schedule:<name>` or `policy:<name>`. A `standing` goes with a policy. */
export type Filter = Record<'search' | 'site' | 'tag' | 'state' | 'rule' | 'standing', string>;

function isUnder(panel: Panel, rule: string, standing: string): boolean {
  if (rule.startsWith('schedule:')) return rule === `schedule:${panel.lastState?.schedule}`;
  const own = standingsOf(panel).get(rule);
  return standing ? own === standing : own !== undefined;
}

function searchText({ info, lastState }: Panel): string {
  const { id, name, site, address, profile, tags = [], labels = {} } = info;
  const { model, serial_number } = lastState ?? {};
  return [id, name, site, address, profile, model, serial_number, ...tags, ...Object.values(labels)]
    .join('\n')
    .toLowerCase();
}

/** Applies all of the filter but its state, so that the counts by state can be made from it. */
export function inScope(panels: Panel[], { search, site, tag, rule, standing }: Filter): Panel[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const hasWords = (text: string): boolean => words.every((word) => text.includes(word));
  return panels.filter(
    (panel) =>
      (!site || panel.site.name === site) &&
      (!tag || panel.info.tags?.includes(tag)) &&
      (!rule || isUnder(panel, rule, standing)) &&
      (words.length === 0 || hasWords(searchText(panel))),
  );
}

const has = (kind: string) => (panel: Panel) => overridesOf(panel).some((o) => o.kind === kind);

/** The states that are no condition. */
const marks = new Map<string, [name: string, test: (panel: Panel) => unknown]>([
  ['alerts', ['With alerts', (panel) => panel.alerts.length > 0]],
  ['differs', ['Not as wanted', (panel) => panel.state?.wanted?.differs]],
  ['black', ['On with light at 0', (panel) => panel.isBlack]],
  ['held', ['Held', has('hold')]],
  ['maintenance', ['In maintenance', has('maintenance')]],
  ['silenced', ['Silenced', has('silence')]],
]);

export const stateName = (state: string): string => marks.get(state)?.[0] ?? label(state);

/** A state is a condition, one of the marks, or empty for any. */
export function inState(panels: Panel[], state: string): Panel[] {
  const kind = state.toUpperCase();
  const test = marks.get(state)?.[1] ?? ((panel: Panel) => panel.condition.kind === kind);
  return state ? panels.filter(test) : panels;
}

/** Problems, then stale panels, then the rest; each in the order given. */
export function problemsFirst(panels: Panel[]): Panel[] {
  const problems: Panel[] = [];
  const stale: Panel[] = [];
  const rest: Panel[] = [];
  for (const panel of panels) {
    (panel.hasProblem ? problems : panel.site.current ? rest : stale).push(panel);
  }
  return problems.concat(stale, rest);
}
