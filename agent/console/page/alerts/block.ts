// The alerts of one kind in one group: cause, remedy, whom they concern, and what can be done.
import type { AlertRecord, PanelState } from 'messages';
import { guideOf, refreshAlerts, removeSite } from '../data/alerts';
import type { Fleet, Panel } from '../data/fleet';
import { label, number, sentence } from '../data/format';
import { naturalOrder } from '../data/order';
import { dateTime } from '../data/time';
import { helpLinks, symptomsOfAlert } from '../help/links';
import { overridesOf } from '../holds/describe';
import { openHoldDialog, release } from '../holds/dialog';
import { confirm } from '../ui/dialog';
import { type Child, div, h, span } from '../ui/dom';
import { icon, type IconName } from '../ui/icons';
import { badge, button, facts, hint, iconButton, tags } from '../ui/parts';
import { toastError } from '../ui/toast';
import { type Context, panelAddress } from '../view';

export interface Listing extends Context {
  /** The blocks that show all their rows. */
  expanded: Set<string>;
  showSites: boolean;
  redraw(): void;
}

const rowsAtFirst = 10;

function panelOf(fleet: Fleet, { site = '', panel = '' }: AlertRecord): Panel | undefined {
  return fleet.site(site)?.panels.get(panel);
}

/** A new silence replaces the old one, so what is silenced already stays chosen. */
function silence(panels: Panel[], alert: string | undefined): void {
  const before = panels.flatMap(({ state }) => state?.silenced?.alerts ?? []);
  openHoldDialog(panels, 'silence', [...before, alert as PanelState.Alert]);
}

function muteButtons(alerts: AlertRecord[], { fleet }: Listing, compact: boolean): Child {
  const panels = alerts.flatMap((alert) => (alert.muted ? [] : (panelOf(fleet, alert) ?? [])));
  if (panels.length === 0) return undefined;
  const action = (name: string, all: string, picture: IconName, act: () => void): Child =>
    compact ? iconButton(name, picture, act) : button(all, act, { icon: picture });
  return [
    action('Silence', 'Silence all', 'silence', () => silence(panels, alerts[0]?.alert)),
    action('Maintenance', 'Maintenance for all', 'wrench', () =>
      openHoldDialog(panels, 'maintenance'),
    ),
  ];
}

async function askToRemove(site: string, fleet: Fleet): Promise<void> {
  const words = 'Its alerts end. If its agent ever connects again, the site is back.';
  if (!(await confirm(`Remove the site ${site}?`, words, 'Remove'))) return;
  await removeSite(site).catch(toastError);
  await refreshAlerts(fleet);
}

function rowActions(alert: AlertRecord, panel: Panel | undefined, listing: Listing): Child {
  if (alert.alert === 'SITE_OFFLINE') {
    const remove = (): Promise<void> => askToRemove(alert.site ?? '', listing.fleet);
    return button('Remove site', remove, { icon: 'trash' });
  }
  if (!panel || !alert.muted) return muteButtons([alert], listing, true);
  const kind = panel.state?.maintenance ? 'maintenance' : 'silence';
  return button(`End ${kind}`, () => release([panel]), { kind: 'quiet' });
}

function alertRow(alert: AlertRecord, listing: Listing): HTMLElement {
  const panel = panelOf(listing.fleet, alert);
  const name = alert.panel ? alert.name || alert.panel : alert.site || 'This console';
  const why = alert.muted && panel && overridesOf(panel).find(({ kind }) => kind !== 'hold');
  const since = `${alert.undated ? 'First seen' : 'Since'} ${dateTime(alert.raised_at)}`;
  const raises = alert.raises ?? 1;
  return h(
    'li',
    { class: alert.muted && 'muted' },
    div(
      'about',
      div(
        'badges',
        panel ? h('a', { href: panelAddress(panel) }, name) : h('strong', {}, name),
        listing.showSites && alert.panel && span('hint', alert.site),
        alert.panel && tags(alert.tags),
        raises > 1 && badge('warn', `${number(raises)} times lately`),
      ),
      hint(since, alert.detail && ` · ${sentence(alert.detail)}`),
      why && hint(icon(why.icon), ' ', why.long),
    ),
    listing.mayChange && div('actions', rowActions(alert, panel, listing)),
  );
}

/** `key` tells the block from the others on the page. */
export function alertBlock(key: string, alerts: AlertRecord[], listing: Listing): HTMLElement {
  const kind = alerts[0]?.alert;
  const { cause, remedy } = guideOf(kind);
  const sorted = [...alerts].sort(
    (a, b) => Number(a.muted ?? false) - Number(b.muted ?? false) || naturalOrder(a.name, b.name),
  );
  const shown = listing.expanded.has(key) ? sorted : sorted.slice(0, rowsAtFirst);
  const rows = shown.map((alert) => alertRow(alert, listing));
  const expand = (): void => {
    listing.expanded.add(key);
    listing.redraw();
  };
  const symptoms = alerts.flatMap((alert) => symptomsOfAlert(kind, panelOf(listing.fleet, alert)));
  const loud = alerts.filter(({ muted }) => !muted);
  return h(
    'section',
    // Its buttons hold on to these panels, so `refill` must see when they change.
    { class: 'alert-block', 'data-panels': loud.map(({ site, panel }) => `${site}/${panel}`) },
    h(
      'header',
      { class: loud.length > 0 ? 'bad' : 'plain' },
      h('h3', {}, icon('warning'), label(kind), alerts.length > 1 && ` (${number(alerts.length)})`),
      listing.mayChange && loud.length > 1 && div('actions', muteButtons(loud, listing, false)),
    ),
    facts([
      ['Likely cause', cause],
      ['What to do', remedy && [remedy, helpLinks(symptoms)]],
    ]),
    h('ul', { class: 'alert-rows' }, rows),
    rows.length < alerts.length && button(`Show all ${number(alerts.length)}`, expand),
  );
}
