// What stands now, by site or by tag, and who has been told.
import type { AlertRecord } from 'messages';
import { alertCount, overview } from '../data/alerts';
import { naturalOrder } from '../data/fleet';
import { count, number, sentence } from '../data/format';
import { type Child, div, h, refill } from '../ui/dom';
import { allOr, segmented, select, setOptions } from '../ui/inputs';
import { banner, card, empty, hint, loading, pageHeader } from '../ui/parts';
import { address, type Context } from '../view';
import { notificationCards } from './notifications';
import { alertBlock, type Listing } from './standing';

const isOfConsole = ({ site }: AlertRecord): boolean => !site;

/** An alert with several keys is in several groups. */
function grouped(
  alerts: AlertRecord[],
  keysOf: (alert: AlertRecord) => string[],
): [string, AlertRecord[]][] {
  const groups = new Map<string, AlertRecord[]>();
  for (const alert of alerts) {
    for (const key of keysOf(alert))
      groups
        .set(key, groups.get(key) ?? [])
        .get(key)
        ?.push(alert);
  }
  return [...groups].sort(([a], [b]) => naturalOrder(a, b));
}

function groupsOf(alerts: AlertRecord[], byTag: boolean): [string, AlertRecord[]][] {
  return grouped(alerts, (alert) => {
    if (isOfConsole(alert)) return ['This console'];
    if (!byTag) return [alert.site ?? ''];
    return alert.tags?.length ? alert.tags : ['No tag'];
  });
}

function groupCard(name: string, alerts: AlertRecord[], listing: Listing): HTMLElement {
  // What concerns a whole site comes first, and what is muted last.
  const weight = ([, same]: [string, AlertRecord[]]): number =>
    same.every(({ muted }) => muted) ? 2 : Number(Boolean(same[0]?.panel));
  const kinds = grouped(alerts, ({ alert = '' }) => [alert]).sort((a, b) => weight(a) - weight(b));
  const blocks = kinds.map(([kind, same]) => alertBlock(`${name}/${kind}`, same, listing));
  return card(name, blocks, hint(count(alerts.length, 'alert')));
}

function summary(all: AlertRecord[]): string {
  const muted = all.length - alertCount();
  const rest = muted > 0 ? `, and ${number(muted)} silenced or in maintenance` : '';
  return `${count(alertCount(), 'alert')}${rest}`;
}

export function alertsView(context: Context): HTMLElement {
  const { fleet, parameters, signal } = context;
  const shown = {
    site: parameters.get('site') ?? '',
    tag: parameters.get('tag') ?? '',
    by: parameters.get('by') ?? '',
  };
  const choose = (key: keyof typeof shown) => (value: string) => {
    shown[key] = value;
    history.replaceState(null, '', address('alerts', shown));
    draw();
  };
  const sites = select([], shown.site, choose('site'), { 'aria-label': 'Site' });
  const tags = select([], shown.tag, choose('tag'), { 'aria-label': 'Tag' });
  const grouping = segmented(
    'Grouping',
    [
      ['', 'By site'],
      ['tag', 'By tag'],
    ],
    shown.by,
    choose('by'),
  );
  const [subtitle, faults, list] = [h('span'), div('banners'), div('stack')];
  const notifications = notificationCards(context);
  const expanded = new Set<string>();

  const standing = (all: AlertRecord[]): Child => {
    const alerts = all.filter(
      (alert) =>
        isOfConsole(alert) ||
        ((!shown.site || alert.site === shown.site) &&
          (!shown.tag || alert.tags?.includes(shown.tag))),
    );
    const listing = { ...context, expanded, showSites: shown.by === 'tag', redraw: draw };
    const cards = groupsOf(alerts, shown.by === 'tag').map(([name, own]) =>
      groupCard(name, own, listing),
    );
    if (cards.length > 0) return cards;
    if (all.length > 0) return div('card', empty('search', 'No alert matches'));
    return fleet.live && fleet.sites.every((site) => site.current)
      ? div('card', empty('check', 'No alerts'))
      : div('card', empty('info', 'No alerts known', hint('Not every site can be heard now.')));
  };
  const draw = (): void => {
    const { alerts = [], faults: own = [] } = overview() ?? {};
    const names = fleet.sites.map(({ name }) => name);
    setOptions(sites, allOr('All sites', names), shown.site);
    setOptions(tags, allOr('All tags', fleet.tags), shown.tag);
    refill(subtitle, overview() && summary(alerts));
    refill(
      faults,
      own.map((fault) => banner('warn', 'Fault.', sentence(fault))),
    );
    refill(list, overview() ? standing(alerts) : loading());
    notifications.draw();
  };
  fleet.watch(signal, draw);
  return div(
    'page alerts-page',
    pageHeader('Alerts', subtitle, sites, tags, grouping),
    faults,
    div('columns', list, notifications.element),
  );
}
