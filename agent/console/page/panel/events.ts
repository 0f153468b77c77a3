// The panel's events, newest first.
import type { Answer, Event, Query } from 'messages';
import { json } from '../data/api';
import type { Panel } from '../data/fleet';
import { errorText } from '../data/format';
import { exactTime } from '../data/time';
import { div, h, refill, span } from '../ui/dom';
import { icon } from '../ui/icons';
import { busyButton, card, hint, loading } from '../ui/parts';
import { newestOnly } from '../ui/timing';
import { toastError } from '../ui/toast';
import { detailLine, headline, origin } from './event-words';
import type { ReloadingCard } from './history';

const pageSize = 15;

function eventRow(event: Event): HTMLElement {
  const time = h('time', { datetime: event.at }, exactTime(event.at));
  const detail = detailLine(event);
  if (event.kind === 'ALERT_RAISED' && event.name === 'PANEL_REPLACED') {
    const words = 'Panel replaced: older events are of the one before';
    return h(
      'li',
      { class: 'boundary' },
      time,
      h('div', {}, h('strong', {}, icon('swap'), words), detail),
    );
  }
  return h('li', {}, time, h('div', {}, headline(event), ' ', span('hint', origin(event)), detail));
}

export function eventsCard(panel: Panel, signal: AbortSignal): ReloadingCard {
  const nextSignal = newestOnly(signal);
  const body = h('div', {}, loading());
  let events: Event[] = [];

  const fetchPage = (request: AbortSignal, before_seq?: string): Promise<Answer> => {
    const page = { panel: panel.id, newest_first: true, limit: pageSize, before_seq };
    const parameters = { site: panel.site.name };
    return json('query', { parameters, body: { events: page } satisfies Query, signal: request });
  };
  const draw = (): void =>
    refill(
      body,
      events.length > 0 ? h('ol', { class: 'events' }, events.map(eventRow)) : hint('None yet.'),
    );

  const loadOlder = async (): Promise<void> => {
    const oldest = events.at(-1)?.seq;
    const page = await fetchPage(signal, oldest);
    if (events.at(-1)?.seq !== oldest) return;
    events.push(...(page.events ?? []));
    older.hidden = !page.more;
    draw();
  };
  const older = busyButton('Show older', () =>
    loadOlder().catch((error) => signal.aborted || toastError(error)),
  );
  older.hidden = true;

  const reload = async (): Promise<void> => {
    const request = nextSignal();
    try {
      if (!panel.site.current) throw new Error("the events are kept by the site's agent.");
      const { events: newest = [], more } = await fetchPage(request);
      // Older pages stay if they join on to the newest.
      const joint = events.findIndex(({ seq }) => seq === newest.at(-1)?.seq);
      if (joint < 0 || joint === events.length - 1) older.hidden = !more;
      events = joint < 0 ? newest : [...newest, ...events.slice(joint + 1)];
      draw();
    } catch (error) {
      if (request.aborted) return;
      events = [];
      older.hidden = true;
      refill(body, hint('Not available. ', errorText(error)));
    }
  };
  return { element: card('Events', [body, div('actions', older)]), reload };
}
