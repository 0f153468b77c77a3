// The frame around every page: navigation, the state of the connection, and the user.
import type { Session } from 'messages';
import { alertsView } from './alerts/view';
import { alertCount, followAlerts } from './data/alerts';
import { followFleet } from './data/feed';
import { Fleet } from './data/fleet';
import { label, sentence } from './data/format';
import { fleetView } from './fleet/view';
import { helpView } from './help/view';
import { panelView } from './panel/view';
import { policyEditor } from './policy/editor';
import { policyList } from './policy/list';
import { reportsView } from './reports/view';
import { scheduleEditor } from './schedule/editor';
import { scheduleList } from './schedule/list';
import { sitesView } from './sites';
import { type Child, div, fill, h, refill, span } from './ui/dom';
import { icon, type IconName } from './ui/icons';
import { mayLeave, onNavigation } from './ui/leaving';
import { badge, banner, bannerArea, iconButton, loading } from './ui/parts';
import { toggleTheme } from './ui/theme';
import { newestOnly, onChange } from './ui/timing';
import { toastError, toasts } from './ui/toast';
import { signOut } from './users/api';
import { usersView } from './users/view';
import { address, type View } from './view';

/** The entries of the navigation, each with its own page first and then those below it. */
const sections: [IconName, Record<string, View>][] = [
  ['screen', { fleet: fleetView, panel: panelView }],
  ['warning', { alerts: alertsView }],
  ['calendar', { schedules: scheduleList, schedule: scheduleEditor }],
  ['sliders', { policies: policyList, policy: policyEditor }],
  ['chart', { reports: reportsView }],
  ['site', { sites: sitesView }],
  ['user', { users: usersView }],
  ['help', { help: helpView }],
];
const views = new Map(sections.flatMap(([, pages]) => Object.entries(pages)));

function links(currentPage: string): Child {
  return sections.map(([picture, pages]) => {
    const [name = ''] = Object.keys(pages);
    const attributes = { href: address(name), 'aria-current': currentPage in pages && 'page' };
    const amount = name === 'alerts' && alertCount() > 0 && badge('bad', String(alertCount()));
    return h('a', attributes, icon(picture), label(name), amount);
  });
}

function isConnecting(fleet: Fleet): boolean {
  return !fleet.loaded || (fleet.paused && !fleet.connected);
}

function connectionBanner(fleet: Fleet): Child {
  if (fleet.live || isConnecting(fleet)) return undefined;
  const stale = 'Nothing here is current until it is back.';
  return fleet.connected
    ? banner('bad', 'No connection to the broker.', `${sentence(fleet.brokerFault)}. ${stale}`)
    : banner('bad', 'No connection to the console.', `Trying again. ${stale}`);
}

function account({ login_required, user = '', role = 'VIEWER' }: Session): Child {
  const leave = async (): Promise<unknown> => (await mayLeave()) && signOut().catch(toastError);
  return (
    login_required &&
    div(
      'account',
      div('who', h('strong', {}, user), span('hint', label(role))),
      iconButton('Sign out', 'leave', leave),
    )
  );
}

export function shell(session: Session, signal: AbortSignal): void {
  const fleet = new Fleet();
  const nav = h('nav', { 'aria-label': 'Pages' });
  const liveness = div('liveness');
  const connection = bannerArea('alert');
  const content = div('content');
  const focusTitle = (): void => content.querySelector('h1')?.focus({ preventScroll: true });

  let currentPage = '';
  const nextSignal = newestOnly(signal);
  const route = (): void => {
    const [name = '', query] = location.hash.slice('#/'.length).split(/\?(.*)/);
    const view = views.get(name) ?? fleetView;
    const context = {
      fleet,
      session,
      mayChange: session.role === 'OPERATOR' || session.role === 'ADMIN',
      parameters: new URLSearchParams(query),
      signal: nextSignal(),
    };
    currentPage = views.has(name) ? name : 'fleet';
    fill(content, fleet.loaded ? view(context) : loading('Connecting…'));
    fleet.notify(); // The page can measure itself only now that it is in the document.
  };
  const navigate = (): void => {
    scrollTo(0, 0);
    route();
    focusTitle();
  };

  const sidebar = h(
    'header',
    { class: 'sidebar' },
    h(
      'div',
      { class: 'brand', title: `Version ${session.version}` },
      h('img', { src: 'icon.svg', alt: '', width: 28, height: 28 }),
      'Panelfleet',
    ),
    nav,
    div('sidebar-foot', liveness, iconButton('Light or dark', 'theme', toggleTheme)),
    account(session),
  );
  const skip = h('button', { class: 'button skip', onclick: focusTitle }, 'Skip to content');
  fill(document.body, skip, sidebar, h('main', { class: 'main' }, connection, content), toasts);

  const routeOnceLoaded = onChange<[boolean]>(() => queueMicrotask(route));
  fleet.watch(signal, () => {
    routeOnceLoaded(fleet.loaded);
    refill(nav, links(currentPage));
    const title = `${content.querySelector('h1')?.textContent ?? 'Connecting'} · Panelfleet`;
    document.title = alertCount() > 0 ? `(${alertCount()}) ${title}` : title;
    refill(connection, connectionBanner(fleet));
    const words = fleet.live ? 'Live' : isConnecting(fleet) ? 'Connecting' : 'Disconnected';
    refill(liveness, span(`dot ${fleet.live ? 'on' : 'stale'}`), words);
  });
  onNavigation(signal, navigate);
  void followFleet(fleet, signal);
  void followAlerts(fleet, signal);
}
