// Who switched what: the events of every site, newest first.
import type { Event, HistoryPage } from 'messages';
import type { Fleet } from '../data/fleet';
import { sentence } from '../data/format';
import { exactTime } from '../data/time';
import { detailLine, headline, origin } from '../panel/event-words';
import { type Child, div, fill, h } from '../ui/dom';
import { banner, busyButton, hint } from '../ui/parts';
import { toastError } from '../ui/toast';
import { panelAddress } from '../view';
import { type Choice, fetchReport } from './choice';
import { nothingToReport } from './files';
import { type Column, table, tableRows } from './table';

function whatHappened(event: Event): Child {
  const changes = event.changes?.map((change) => h('li', {}, change));
  return [headline(event), detailLine(event), changes && h('ul', { class: 'edits hint' }, changes)];
}

function causeText({ cause }: Event): string {
  if (cause === 'panel') return 'Seen at the panel';
  return sentence(origin({ cause }).replace(/^by /, '') || (cause ?? ''));
}

function columnsFor(fleet: Fleet): Column<Event>[] {
  const panelLink = ({ site = '', panel: id = '' }: Event): Child => {
    const panel = fleet.site(site)?.panels.get(id);
    return panel ? h('a', { href: panelAddress(panel) }, panel.name) : id;
  };
  return [
    { title: 'Time', cell: ({ at }) => h('time', { datetime: at }, exactTime(at)) },
    ...(fleet.sites.length > 1 ? [{ title: 'Site', cell: ({ site }: Event) => site }] : []),
    { title: 'Panel', cell: panelLink },
    { title: 'Event', cell: whatHappened, class: 'words' },
    { title: 'User', cell: ({ user }) => user },
    { title: 'Cause', cell: causeText },
  ];
}

export async function historyReport(
  fleet: Fleet,
  choice: Choice,
  signal: AbortSignal,
): Promise<Child> {
  const fetchPage = async (before = ''): Promise<HistoryPage> =>
    (await fetchReport('history', { ...choice, before }, signal)).json();
  let page = await fetchPage();
  const columns = columnsFor(fleet);
  const events = table('Events', columns, page.events ?? []);
  const notes = div('banners');
  const end = hint('No older events.');
  const showFooter = (): void => {
    older.hidden = !page.next;
    end.hidden = !older.hidden;
    if (page.notes) fill(notes, banner('warn', 'Not complete.', page.notes.join('\n')));
  };
  const loadOlder = async (): Promise<void> => {
    page = await fetchPage(page.next);
    events.querySelector('tbody')?.append(...tableRows(columns, page.events ?? []));
    showFooter();
  };
  const older = busyButton('Show older', () =>
    loadOlder().catch((error) => signal.aborted || toastError(error)),
  );
  showFooter();
  const footer = h('footer', {}, older, end);
  return [notes, page.events ? div('card flush history', events, footer) : nothingToReport()];
}
