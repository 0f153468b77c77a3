// The frame around every page: navigation, the state of the connection, and the user.
import type { Session } from 'messages';
import { alertsView } from './alerts/view';
import { alertCount, followAlerts } from './data/alerts';
import { signedOut, signOut } from './data/api';
import { follow } from './data/feed';
import { Fleet } from './data/fleet';
import { errorText, label, sentence } from './data/format';
import { fleetView } from './fleet/view';
import { helpView } from './help/view';
import { panelView } from './panel/view';
import { policyEditor } from './policy/editor';
import { policyList } from './policy/list';
import { reportsView } from './reports/view';
import { scheduleEditor } from './schedule/editor';
import { scheduleList } from './schedule/list';
import { sitesView } from './sites';
import { toast, toasts } from './ui/dialog';
import { type Child, div, fill, h, refill, span } from './ui/dom';
import { icon, type IconName } from './ui/icons';
import { mayLeave, onNavigation } from './ui/leaving';
import { badge, banner, button, loading } from './ui/parts';
import { toggleTheme } from './ui/theme';
import { newestOnly, onChange } from './ui/timing';
import { usersView } from './users/view';
import { address, type View } from './view';

const sections: [string, IconName][] = [
  ['fleet', 'screen'],
  ['alerts', 'warning'],
  ['schedules', 'calendar'],
  ['policies', 'sliders'],
  ['reports', 'chart'],
  ['sites', 'site'],
  ['users', 'user'],
  ['help', 'help'],
];

const pages = new Map<string, { section: string; view: View }>([
  ['fleet', { section: 'fleet', view: fleetView }],
  ['panel', { section: 'fleet', view: panelView }],
  ['alerts', { section: 'alerts', view: alertsView }],
  ['schedules', { section: 'schedules', view: scheduleList }],
  ['schedule', { section: 'schedules', view: scheduleEditor }],
  ['policies', { section: 'policies', view: policyList }],
  ['policy', { section: 'policies', view: policyEditor }],
  ['reports', { section: 'reports', view: reportsView }],
  ['sites', { section: 'sites', view: sitesView }],
  ['users', { section: 'users', view: usersView }],
  ['help', { section: 'help', view: helpView }],
]);

function links(current: string): Child {
  return sections.map(([section, name]) =>
    h(
      'a',
      { href: address(section), 'aria-current': section === current && 'page' },
      icon(name),
      label(section),
      section === 'alerts' && alertCount() > 0 && badge('bad', String(alertCount())),
    ),
  );
}

function isConnecting(fleet: Fleet): boolean {
  return !fleet.loaded || (fleet.resting && !fleet.connected);
}

function connectionBanner(fleet: Fleet): Child {
  if (fleet.live || isConnecting(fleet)) return undefined;
  const stale = 'Nothing here is current until it is back.';
  return fleet.connected
    ? banner('bad', 'No connection to the broker.', `${sentence(fleet.brokerFault)}. ${stale}`)
    : banner('bad', 'No connection to the console.', `Trying again. ${stale}`);
}

function account({ login_required, user = '', role = 'VIEWER' }: Session): Child {
  const leave = async (): Promise<unknown> =>
    (await mayLeave()) &&
    signOut().then(
      () => dispatchEvent(new Event(signedOut)),
      (error) => toast('bad', errorText(error)),
    );
  return (
    login_required &&
    div(
      'account',
      div('who', h('strong', {}, user), span('hint', label(role))),
      button('Sign out', leave, { icon: 'leave', kind: 'quiet', compact: true }),
    )
  );
}

export function shell(session: Session, signal: AbortSignal): void {
  const fleet = new Fleet();
  const nav = h('nav', { 'aria-label': 'Pages' });
  const pulse = div('pulse');
  const connection = h('div', { class: 'banners', role: 'alert' });
  const content = div('content');
  const focusTitle = (): void => content.querySelector('h1')?.focus({ preventScroll: true });

  let currentSection = '';
  const nextSignal = newestOnly(signal);
  const route = (): void => {
    const [name = '', query] = location.hash.slice('#/'.length).split(/\?(.*)/);
    const { section, view } = pages.get(name) ?? { section: 'fleet', view: fleetView };
    const context = {
      fleet,
      session,
      mayChange: session.role === 'OPERATOR' || session.role === 'ADMIN',
      parameters: new URLSearchParams(query),
      signal: nextSignal(),
    };
    currentSection = section;
    fill(content, fleet.loaded ? view(context) : loading('Connecting…'));
    fleet.apply([]); // The page can measure itself only now that it is in the document.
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
    div(
      'standing',
      pulse,
      button('Light or dark', toggleTheme, { icon: 'theme', kind: 'quiet', compact: true }),
    ),
    account(session),
  );
  const skip = h('button', { class: 'button skip', onclick: focusTitle }, 'Skip to content');
  fill(document.body, skip, sidebar, h('main', { class: 'main' }, connection, content), toasts);

  const routeOnceLoaded = onChange<[boolean]>(() => queueMicrotask(route));
  fleet.watch(signal, () => {
    routeOnceLoaded(fleet.loaded);
    refill(nav, links(currentSection));
    const title = `${content.querySelector('h1')?.textContent ?? 'Connecting'} · Panelfleet`;
    document.title = alertCount() > 0 ? `(${alertCount()}) ${title}` : title;
    refill(connection, connectionBanner(fleet));
    const words = fleet.live ? 'Live' : isConnecting(fleet) ? 'Connecting' : 'Disconnected';
    refill(pulse, span(`dot ${fleet.live ? 'on' : 'stale'}`), words);
  });
  onNavigation(signal, navigate);
  void follow(fleet, signal);
  void followAlerts(fleet, signal);
}
