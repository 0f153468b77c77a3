// Which panels the fleet page lists.
import type { Panel } from '../data/fleet';
import { label } from '../data/format';
import { isHeld } from '../holds/describe';
import { standingsOf } from '../policy/standing';
import { searchPanels } from './search';

const filterKeys = [
  'search',
  'site',
  'tag',
  'match',
  'state',
  'alert',
  'rule',
  'standing',
  'sort',
] as const;

/**
 * A `tag` is one or several with commas between, of which a panel needs all unless `match` is `any`.
 * A `rule` is `schedule:<name>` or `policy:<name>`. A `standing` goes with a policy.
 */
export type Filter = Record<(typeof filterKeys)[number], string>;

/** As a `rule`. */
export const noSchedule = 'schedule:';

export function filterFrom(parameters: URLSearchParams): Filter {
  return Object.fromEntries(filterKeys.map((key) => [key, parameters.get(key) ?? ''])) as Filter;
}

export const tagsOf = ({ tag }: Filter): string[] => tag.split(',').filter(Boolean);

/** With UNREACHABLE, which `Panel.alerts` leaves to the condition. */
export function alertsOf({ alerts, state }: Panel): string[] {
  return state?.alerts?.includes('UNREACHABLE') ? [...alerts, 'UNREACHABLE'] : alerts;
}

function isUnder(panel: Panel, rule: string, standing: string): boolean {
  if (rule.startsWith('schedule:')) return rule === `schedule:${panel.lastState?.schedule ?? ''}`;
  const own = standingsOf(panel).get(rule);
  return standing ? own === standing : own !== undefined;
}

/** Applies all of the filter but its state, so that the counts by state can be made from it. */
export function inScope(panels: Panel[], filter: Filter): Panel[] {
  const { search, site, match, alert, rule, standing } = filter;
  const tags = tagsOf(filter);
  const hasTags = ({ info }: Panel): boolean =>
    tags[match === 'any' ? 'some' : 'every']((tag) => info.tags?.includes(tag));
  return searchPanels(panels, search).filter(
    (panel) =>
      (!site || panel.site.name === site) &&
      (tags.length === 0 || hasTags(panel)) &&
      (!alert || alertsOf(panel).includes(alert)) &&
      (!rule || isUnder(panel, rule, standing)),
  );
}

/** The states that are no condition. */
const marks = new Map<string, [name: string, test: (panel: Panel) => unknown]>([
  ['alerts', ['With alerts', (panel) => panel.alerts.length > 0]],
  ['differs', ['Not as wanted', (panel) => panel.state?.wanted?.differs]],
  ['black', ['On with light at 0', (panel) => panel.isBlack]],
  ['held', ['Held', isHeld]],
  ['maintenance', ['In maintenance', (panel) => panel.state?.maintenance]],
  ['silenced', ['Silenced', (panel) => panel.state?.silenced]],
]);

export const stateName = (state: string): string => marks.get(state)?.[0] ?? label(state);

/** A state is a condition, one of the marks, or empty for any. */
export function inState(panels: Panel[], state: string): Panel[] {
  const kind = state.toUpperCase();
  const test = marks.get(state)?.[1] ?? ((panel: Panel) => panel.condition.kind === kind);
  return state ? panels.filter(test) : panels;
}
