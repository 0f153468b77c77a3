// The present alerts, by site or by tag, and who has been told.
import type { AlertRecord } from 'messages';
import { alertCount, overview } from '../data/alerts';
import { count, namesOf, number, sentence } from '../data/format';
import { groupBy } from '../data/order';
import { type Child, div, h, refill } from '../ui/dom';
import { allOr, segmented, select, setOptions } from '../ui/inputs';
import { banner, card, empty, hint, loading, pageHeader } from '../ui/parts';
import { address, type Context } from '../view';
import { alertBlock, type Listing } from './block';
import { notificationCards } from './notifications';

const isOfConsole = ({ site }: AlertRecord): boolean => !site;

function groupNames(alert: AlertRecord, byTag: boolean): string[] {
  if (isOfConsole(alert)) return ['This console'];
  if (!byTag) return [alert.site ?? ''];
  return alert.tags?.length ? alert.tags : ['No tag'];
}

function groupCard(name: string, alerts: AlertRecord[], listing: Listing): HTMLElement {
  // What concerns a whole site comes first, and what is muted last.
  const weight = ([, same]: [string, AlertRecord[]]): number =>
    same.every(({ muted }) => muted) ? 2 : Number(Boolean(same[0]?.panel));
  const kinds = [...groupBy(alerts, ({ alert = '' }) => [alert])];
  kinds.sort((a, b) => weight(a) - weight(b));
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
  const groupings = Object.entries({ '': 'By site', tag: 'By tag' });
  const grouping = segmented('Grouping', groupings, shown.by, choose('by'));
  const [subtitle, faults, list] = [h('span'), div('banners'), div('stack')];
  const notifications = notificationCards(context);
  const expanded = new Set<string>();

  const alertCards = (all: AlertRecord[]): Child => {
    const alerts = all.filter(
      (alert) =>
        isOfConsole(alert) ||
        ((!shown.site || alert.site === shown.site) &&
          (!shown.tag || alert.tags?.includes(shown.tag))),
    );
    const listing = { ...context, expanded, showSites: shown.by === 'tag', redraw: draw };
    const groups = groupBy(alerts, (alert) => groupNames(alert, shown.by === 'tag'));
    const cards = [...groups].map(([name, own]) => groupCard(name, own, listing));
    if (cards.length > 0) return cards;
    if (all.length > 0) return empty('search', 'No alert matches');
    return fleet.live && fleet.sites.every((site) => site.current)
      ? empty('check', 'No alerts')
      : empty('info', 'No alerts known', 'Not every site can be heard now.');
  };
  const draw = (): void => {
    const { alerts = [], faults: own = [] } = overview() ?? {};

    setOptions(sites, allOr('All sites', namesOf(fleet.sites)), shown.site);
    setOptions(tags, allOr('All tags', fleet.tags), shown.tag);
    refill(subtitle, overview() && summary(alerts));
    const banners = own.map((fault) => banner('warn', 'Fault.', sentence(fault)));
    refill(faults, banners);
    refill(list, overview() ? alertCards(alerts) : loading());
    notifications.draw();
  };
  fleet.watch(signal, draw);
  return div(
    'page alerts-page',
    pageHeader('Alerts', subtitle, sites, tags, grouping),
    faults,
    div('columns', list, notifications),
  );
}
