// The fleet at a glance.
import type { Fleet, Panel, Site } from '../data/fleet';
import { count, number } from '../data/format';
import { helpLinks, symptomsOfPanel } from '../help/links';
import { inventoryButtons } from '../inventory/buttons';
import { firstSteps } from '../inventory/first-steps';
import { idNotices, warningNotice } from '../inventory/notices';
import { standingNames } from '../policy/standing';
import { type Child, div, fill, h, refill, span } from '../ui/dom';
import { group } from '../ui/inputs';
import { banner, button, empty, loading, pageHeader } from '../ui/parts';
import { onChange } from '../ui/timing';
import { address, type Context } from '../view';
import { bulkBar } from './bulk';
import { type Filter, filterFrom, inScope, inState, stateName } from './filter';
import { nextOrder, sorted } from './sort';
import { PanelTable } from './table';
import { type Change, toolbar } from './toolbar';

const countedStates = ['on', 'off', 'unreachable', 'alerts', 'stale', 'unknown'];
/** These get a small counter below the others. */
const minorStates = ['differs', 'black', 'held', 'maintenance', 'silenced'];
/** These are counted only while there are any. */
const rareStates = ['stale', 'unknown', ...minorStates];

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

/** Shows that the list is of one policy's panels, as its card links to it. */
function ruleFilter({ rule, standing }: Filter, change: Change): Child {
  const which = Object.entries(standingNames).find(([key]) => key === standing)?.[1];
  const words = `Only the panels of the ${rule.replace(':', ' ')}${which ? `: ${which}` : ''}.`;
  const showAll = button('Show all', () => change({ rule: '', standing: '' }));
  // The toolbar shows a schedule.
  return rule.startsWith('policy:') && div('why note', div('stack', words), showAll);
}

function nothingListed(fleet: Fleet): HTMLElement {
  if (fleet.panels.length > 0) {
    return empty('search', 'No panel matches', 'Try other words, or fewer filters.');
  }
  if (!fleet.live) return loading('Waiting for the broker…');
  const words =
    fleet.sites.length > 0
      ? 'An operator can add them.'
      : 'Panels appear here as soon as an agent connects to this broker.';
  return empty('screen', 'No panels yet', words);
}

export function fleetView(context: Context): HTMLElement {
  const { fleet, mayChange, parameters, signal } = context;
  const filter = filterFrom(parameters);
  const change: Change = (changes) => {
    Object.assign(filter, changes);
    history.replaceState(null, '', address('fleet', filter));
    update();
  };

  const summary = h('span');
  const banners = div('banners');
  const counters = countedStates.map((state) => counter(state, filter, change));
  const minors = minorStates.map((state) => counter(state, filter, change));
  const tools = toolbar(context, filter, [...countedStates, ...minorStates], change);
  const bulk = bulkBar(() => table);
  const table: PanelTable = new PanelTable(context, bulk.update, (column) =>
    change({ sort: nextOrder(filter.sort, column) }),
  );
  const [help, placeholder] = [div('actions'), h('div')];
  const [notices, warnings, guide] = [div('banners'), div('banners'), div('banners')];
  const sites = (): Site[] => fleet.sites.filter(({ name }) => [name, ''].includes(filter.site));
  const buttons = div('actions inventory-buttons', mayChange && inventoryButtons(sites));

  const list = div(
    'contents',
    group('Counts', 'counters', counters),
    group('More counts', 'actions minor', minors),
    help,
    div('card flush', tools, table, placeholder),
  );
  // Drawn only when they differ, since the user may have unfolded them.
  const showWarnings = onChange<[string]>(() => fill(warnings, warningNotice(fleet.sites)));

  const update = (): void => {
    const scope = inScope(fleet.panels, filter);
    const listed = sorted(inState(scope, filter.state), filter.sort);
    const part = listed.length < fleet.panels.length ? `${number(listed.length)} of ` : '';
    const total = count(fleet.panels.length, 'panel');
    refill(summary, `${part}${total} at ${count(fleet.sites.length, 'site')}`);
    refill(banners, siteBanners(fleet), ruleFilter(filter, change));
    refill(notices, idNotices(fleet.sites, mayChange));
    showWarnings(fleet.sites.map((site) => site.current && site.health?.inventory_warnings).join());
    refill(guide, mayChange && firstSteps(fleet, update));
    list.hidden = fleet.panels.length === 0 && guide.hasChildNodes();
    buttons.hidden = fleet.panels.length === 0;
    for (const each of [...counters, ...minors, tools]) each.update(scope);
    refill(
      help,
      helpLinks(
        listed
          .filter((panel) => panel.hasProblem)
          .flatMap(symptomsOfPanel)
          .sort(),
      ),
    );
    refill(placeholder, listed.length === 0 && nothingListed(fleet));
    table.showOrder(filter.sort);
    table.show(listed);
  };
  fleet.watch(signal, update);

  return div(
    'page',
    pageHeader('Fleet', summary, buttons),
    banners,
    notices,
    warnings,
    guide,
    list,
    bulk,
  );
}
