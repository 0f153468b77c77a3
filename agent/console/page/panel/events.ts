// The panel's events, newest first.
import type { Answer, Event, Values } from 'messages';
import { query } from '../data/api';
import type { Panel } from '../data/fleet';
import { errorText, exactTime, label, sentence, valueText } from '../data/format';
import { helpLinks, symptomsOfAlert, symptomsOfOutcome } from '../help/links';
import { toast } from '../ui/dialog';
import { type Child, div, h, refill, span } from '../ui/dom';
import { icon } from '../ui/icons';
import { badge, busy, button, card, hint, loading } from '../ui/parts';
import { newestOnly } from '../ui/timing';

const pageSize = 15;

export function headline({ kind, name, value, previous, outcome = 'OK' }: Event): Child {
  if (kind === 'ALERT_RAISED')
    return [badge('warn', icon('warning'), label(name)), helpLinks(symptomsOfAlert(name))];
  if (kind === 'ALERT_CLEARED') return `${label(name)} cleared`;
  if (kind === 'COMMAND') {
    const what = name && name !== 'set' ? label(name) : 'Set';
    const asked = value === undefined || value === true ? '' : ` ${valueText(value)}`;
    const help = name === 'set' && helpLinks(symptomsOfOutcome(outcome, value as Values));
    return [`${what}${asked} `, badge(outcome === 'OK' ? 'good' : 'bad', label(outcome)), help];
  }
  const text = (what: typeof value): string =>
    name === 'link' && typeof what === 'string' ? label(what) : valueText(what);
  return [`${label(name)}: `, previous !== undefined && `${text(previous)} → `, text(value)];
}

export function origin({ user, cause = '' }: Event): string {
  if (user) return `by ${user}`;
  if (/^(schedule|policy):/.test(cause)) return `by ${cause.replace(':', ' ')}`;
  if (cause === 'hold') return 'by a hold';
  return cause.startsWith('command:') ? 'by command' : '';
}

function eventRow(event: Event): HTMLElement {
  const time = h('time', { datetime: event.at }, exactTime(event.at));
  const detail = event.detail && hint(sentence(event.detail));
  if (event.kind === 'ALERT_RAISED' && event.name === 'PANEL_REPLACED') {
    const words = h(
      'strong',
      {},
      icon('swap'),
      'Panel replaced: older events are of the one before',
    );
    return h('li', { class: 'boundary' }, time, h('div', {}, words, detail));
  }
  return h('li', {}, time, h('div', {}, headline(event), ' ', span('hint', origin(event)), detail));
}

export function eventsCard(
  panel: Panel,
  signal: AbortSignal,
): { element: HTMLElement; reload(): Promise<void> } {
  const nextSignal = newestOnly(signal);
  const body = h('div', {}, loading());
  let events: Event[] = [];

  const ask = (request: AbortSignal, before_seq?: string): Promise<Answer> => {
    const page = { panel: panel.id, newest_first: true, limit: pageSize, before_seq };
    return query(panel.site.name, { events: page }, request);
  };
  const draw = (): void =>
    refill(
      body,
      events.length > 0 ? h('ol', { class: 'events' }, events.map(eventRow)) : hint('None yet.'),
    );

  const loadOlder = async (): Promise<void> => {
    const oldest = events.at(-1)?.seq;
    const page = await ask(signal, oldest);
    if (events.at(-1)?.seq !== oldest) return;
    events.push(...(page.events ?? []));
    older.hidden = !page.more;
    draw();
  };
  const older = button('Show older', () =>
    busy(older, loadOlder).catch((error) => signal.aborted || toast('bad', errorText(error))),
  );
  older.hidden = true;

  const reload = async (): Promise<void> => {
    const request = nextSignal();
    try {
      if (!panel.site.current) throw new Error("the events are kept by the site's agent.");
      const { events: newest = [], more } = await ask(request);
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
