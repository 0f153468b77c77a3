// The search and the filters above the list.
import type { Fleet, Panel } from '../data/fleet';
import { label, namesOf } from '../data/format';
import { naturalOrder } from '../data/order';
import { titleOf } from '../rules/kind';
import { type Child, div, fill, h } from '../ui/dom';
import { icon } from '../ui/icons';
import { allOr, input, type Option, segmented, select, setOptions } from '../ui/inputs';
import { onChange } from '../ui/timing';
import type { Context } from '../view';
import { alertsOf, type Filter, noSchedule, stateName, tagsOf } from './filter';

export type Change = (changes: Partial<Filter>) => void;

const byText = ([, a]: Option, [, b]: Option): number => naturalOrder(a, b);

/** Those that stand now, and the one that is chosen. */
function alertOptions(fleet: Fleet, chosen: string): Option[] {
  const alerts = new Set([...fleet.panels.flatMap(alertsOf), chosen].filter(Boolean));
  const options = [...alerts].map((alert): Option => [alert, label(alert)]);
  return [['', 'Any alert'], ...options.sort(byText)];
}

function scheduleOptions(fleet: Fleet): Option[] {
  const all = fleet.sites.flatMap((site) => [...site.schedules.values()]);
  const titles = new Map(all.map((schedule) => [`schedule:${schedule.name}`, titleOf(schedule)]));
  return [['', 'Any schedule'], ...[...titles].sort(byText), [noSchedule, 'No schedule']];
}

function chosenTags(filter: Filter, change: Change): Child {
  const tags = tagsOf(filter);
  const chip = (tag: string): Child => {
    const onclick = (): void => change({ tag: tags.filter((other) => other !== tag).join() });
    const attributes = { class: 'button', 'aria-label': `Drop the tag ${tag}`, onclick };
    return h('button', attributes, tag, icon('close'));
  };
  const ways: Option[] = [
    ['', 'All of these'],
    ['any', 'Any of these'],
  ];
  return [
    tags.map(chip),
    tags.length > 1 && segmented('Tags needed', ways, filter.match, (match) => change({ match })),
  ];
}

export function toolbar(
  { fleet, signal }: Context,
  filter: Filter,
  states: string[],
  change: Change,
): { element: Child; update(): void } {
  const search = input(filter.search, (text) => change({ search: text }), {
    type: 'search',
    'aria-label': 'Search',
    'aria-keyshortcuts': '/',
    placeholder: 'Search name, address or serial',
  });
  const focusSearch = (event: KeyboardEvent): void => {
    const isTyping = event.target instanceof HTMLInputElement && event.target.type !== 'checkbox';
    if (event.key !== '/' || isTyping) return;
    event.preventDefault();
    search.focus();
  };
  addEventListener('keydown', focusSearch, { signal });

  const chooser = (name: string, changes: (value: string) => Partial<Filter>): HTMLSelectElement =>
    select([], '', (value) => change(changes(value)), { 'aria-label': name });
  const site = chooser('Site', (value) => ({ site: value }));
  // Each tag that is chosen joins those before it.
  const tag = chooser('Tag', (value) => ({
    tag: value && [...new Set([...tagsOf(filter), value])].join(),
  }));
  const state = chooser('State', (value) => ({ state: value }));
  const alert = chooser('Alert', (value) => ({ alert: value }));
  const schedule = chooser('Schedule', (value) => ({ rule: value, standing: '' }));
  const chips = div('shortcuts chosen');

  const stateOptions = states.map((name): Option => [name, stateName(name)]);
  const offerTags = onChange<[Panel[], string]>(() => {
    const { length } = tagsOf(filter);
    const several: Option[] = length > 1 ? [[filter.tag, `${length} tags`]] : [];
    setOptions(tag, [...allOr('All tags', fleet.tags), ...several], filter.tag);
  });
  const showTags = onChange<[string]>(() => fill(chips, chosenTags(filter, change)));
  const update = (): void => {
    setOptions(site, allOr('All sites', namesOf(fleet.sites)), filter.site);
    site.hidden = fleet.sites.length < 2 && !filter.site;
    offerTags(fleet.panels, filter.tag);
    showTags(filter.tag);
    setOptions(state, [['', 'Any state'], ...stateOptions], filter.state);
    setOptions(alert, alertOptions(fleet, filter.alert), filter.alert);
    const rule = filter.rule.startsWith('schedule:') ? filter.rule : '';
    setOptions(schedule, scheduleOptions(fleet), rule);
  };
  const searchBox = div('search', icon('search'), search);
  return { element: [div('toolbar', searchBox, site, tag, state, alert, schedule), chips], update };
}
