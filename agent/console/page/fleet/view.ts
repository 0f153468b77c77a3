// The fleet at a glance.
import type { Fleet, Panel } from '../data/fleet';
import { count, label, number } from '../data/format';
import { standingNames } from '../policy/standing';
import { type Child, div, h, refill, span } from '../ui/dom';
import { icon } from '../ui/icons';
import { allOr, group, input, type Option, select, setOptions } from '../ui/inputs';
import { empty, hint, loading, banner, button, pageHeader } from '../ui/parts';
import { onChange } from '../ui/timing';
import { address, type Context } from '../view';
import { bulkBar } from './bulk';
import { type Filter, inScope, inState, problemsFirst, stateName } from './filter';
import { PanelTable } from './table';

const countedStates = ['on', 'off', 'unreachable', 'alerts', 'stale', 'unknown'];
/** These get a small counter below the others. */
const minorStates = ['differs', 'black', 'held', 'maintenance', 'silenced'];
/** These are counted only while there are any. */
const rareStates = ['stale', 'unknown', ...minorStates];

type Change = (changes: Partial<Filter>) => void;

interface Part {
  element: HTMLElement;
  update(scope: Panel[]): void;
}

function siteBanners(fleet: Fleet): Child {
  if (!fleet.live) return undefined;
  const details = h('a', { href: address('sites') }, 'Details');
  const offline = fleet.sites.filter((site) => !site.status.online).map((site) => site.name);
  const faults = fleet.sites.flatMap((site) => site.faults.map((fault) => ({ site, fault })));
  const several = offline.length > 1;
  return [
    offline.length > 0 &&
      banner(
        'warn',
        several ? `${offline.length} agents are offline.` : `The agent of ${offline} is offline.`,
        `What is known of ${several ? 'their' : 'its'} panels is stale. `,
        details,
      ),
    faults.slice(0, 3).map(({ site, fault }) => banner('warn', `Site ${site.name}.`, fault)),
    faults.length > 3 && banner('warn', `${faults.length - 3} more.`, details.cloneNode(true)),
  ];
}

function counter(state: string, filter: Filter, change: Change): Part {
  const figure = span('figure');
  const share = span('share');
  const element = h(
    'button',
    {
      class: `counter ${state}`,
      onclick: () => change({ state: filter.state === state ? '' : state }),
    },
    span('name', span(`dot ${state}`), stateName(state)),
    ' ',
    figure,
    span('track', share),
  );
  const update = (scope: Panel[]): void => {
    const amount = inState(scope, state).length;
    refill(figure, number(amount));
    share.style.width = `${(100 * amount) / (scope.length || 1)}%`;
    element.setAttribute('aria-pressed', String(filter.state === state));
    element.hidden = amount === 0 && rareStates.includes(state) && filter.state !== state;
  };
  return { element, update };
}

function toolbar({ fleet, signal }: Context, filter: Filter, change: Change): Part {
  const search = input(filter.search, (text) => change({ search: text }), {
    type: 'search',
    'aria-label': 'Search',
    'aria-keyshortcuts': '/',
    placeholder: 'Search name, address or serial',
  });
  const chooser = (key: keyof Filter): HTMLSelectElement =>
    select([], '', (value) => change({ [key]: value }), { 'aria-label': label(key) });
  const [site, tag, state] = [chooser('site'), chooser('tag'), chooser('state')] as const;
  const states = [...countedStates, ...minorStates].map((name): Option => [name, stateName(name)]);

  const focusSearch = (event: KeyboardEvent): void => {
    if (event.key !== '/' || event.target === search) return;
    event.preventDefault();
    search.focus();
  };
  addEventListener('keydown', focusSearch, { signal });

  const offerTags = onChange<[Panel[]]>(() =>
    setOptions(tag, allOr('All tags', fleet.tags), filter.tag),
  );
  const update = (): void => {
    const names = fleet.sites.map(({ name }) => name);
    setOptions(site, allOr('All sites', names), filter.site);
    offerTags(fleet.panels);
    setOptions(state, [['', 'Any state'], ...states], filter.state);
  };
  return {
    element: div('toolbar', div('search', icon('search'), search), site, tag, state),
    update,
  };
}

/** Shows that the list is of one schedule's or policy's panels, as their cards link to it. */
function ruleFilter({ rule, standing }: Filter, change: Change): Child {
  const which = Object.entries(standingNames).find(([key]) => key === standing)?.[1];
  const words = `Only the panels of the ${rule.replace(':', ' ')}${which ? `: ${which}` : ''}.`;
  const showAll = button('Show all', () => change({ rule: '', standing: '' }));
  return rule && div('why note', div('stack', words), showAll);
}

function nothingListed(fleet: Fleet): HTMLElement {
  if (fleet.panels.length > 0) {
    return empty('search', 'No panel matches', hint('Try other words, or fewer filters.'));
  }
  if (!fleet.live) return loading('Waiting for the broker…');
  const words = 'Panels appear here as soon as an agent connects to this broker.';
  return empty('screen', 'No panels yet', hint(words));
}

export function fleetView(context: Context): HTMLElement {
  const { fleet, parameters, signal } = context;
  const from = (key: string): string => parameters.get(key) ?? '';
  const filter = {
    search: from('search'),
    site: from('site'),
    tag: from('tag'),
    state: from('state'),
    rule: from('rule'),
    standing: from('standing'),
  };
  const change: Change = (changes) => {
    Object.assign(filter, changes);
    history.replaceState(null, '', address('fleet', filter));
    update();
  };

  const summary = h('span');
  const banners = div('banners');
  const counters = countedStates.map((state) => counter(state, filter, change));
  const minors = minorStates.map((state) => counter(state, filter, change));
  const tools = toolbar(context, filter, change);
  const bulk = bulkBar(() => table);
  const table: PanelTable = new PanelTable(context, bulk.update);
  const placeholder = h('div');

  const update = (): void => {
    const scope = inScope(fleet.panels, filter);
    const listed = problemsFirst(inState(scope, filter.state));
    const part = listed.length < fleet.panels.length ? `${number(listed.length)} of ` : '';
    const total = count(fleet.panels.length, 'panel');
    refill(summary, `${part}${total} at ${count(fleet.sites.length, 'site')}`);
    refill(banners, siteBanners(fleet), ruleFilter(filter, change));
    for (const each of [...counters, ...minors, tools]) each.update(scope);
    refill(placeholder, listed.length === 0 && nothingListed(fleet));
    table.show(listed);
  };
  fleet.watch(signal, update);

  return div(
    'page',
    pageHeader('Fleet', summary),
    banners,
    group(
      'Counts',
      'counters',
      counters.map(({ element }) => element),
    ),
    group(
      'More counts',
      'actions minor',
      minors.map(({ element }) => element),
    ),
    div('card flush', tools.element, table.element, placeholder),
    bulk.element,
  );
}
