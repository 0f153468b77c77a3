// The editors of a schedule's windows and exceptions. They change it in place.
import type { Schedule } from 'messages';
import {
  dayChips,
  listEditor,
  settingsEditor,
  timeField,
  type WatchCatalog,
} from '../rules/entries';
import { type Child, div, h, refill, span } from '../ui/dom';
import { checkbox, field, input } from '../ui/inputs';

export function windowsEditor(windows: Schedule.Window[], watch: WatchCatalog): HTMLElement {
  return listEditor<Schedule.Window>(
    'window',
    windows,
    () => ({ on_at: '08:00', off_at: '18:00' }),
    (window) => [
      dayChips(window),
      div('fields', timeField('On at', window, 'on_at'), timeField('Off at', window, 'off_at')),
      settingsEditor((window.set ??= {}), 'Also set…', watch),
    ],
  );
}

/** `24–26 Dec 2027`, or `1 May, every year`. */
export function datesText({ first = '', last, yearly }: Schedule.Exception): string {
  const [from, to] = [Date.parse(first), Date.parse(last ?? first)];
  if (Number.isNaN(from + to)) return '';
  const year = yearly ? undefined : 'numeric';
  const format = new Intl.DateTimeFormat(undefined, {
    day: 'numeric',
    month: 'short',
    year,
    timeZone: 'UTC',
  });
  return format.formatRange(from, to) + (yearly ? ', every year' : '');
}

/** Folded to one line once it has its date, since a year has many. */
function exceptionFields(exception: Schedule.Exception, watch: WatchCatalog): Child {
  const text = (key: 'name' | 'first' | 'last', attributes: Record<string, unknown>): HTMLElement =>
    input(exception[key], (typed) => (exception[key] = typed.trim() || undefined), attributes);
  const summary = h('summary');
  const describe = (): void => {
    const hours = exception.windows?.length ? 'Other hours' : 'Closed';
    const words = [datesText(exception), hours].filter(Boolean).join(' · ');
    refill(summary, h('strong', {}, exception.name ?? 'Exception'), ' ', span('hint', words));
  };
  describe();
  const details = h(
    'details',
    { open: !exception.first, oninput: describe, onchange: describe },
    summary,
    div(
      'stack',
      field('Occasion', text('name', { placeholder: 'Christmas' })),
      div(
        'fields',
        field('First day', text('first', { type: 'date', required: true })),
        field('Last day', text('last', { type: 'date' })),
      ),
      checkbox(
        'check',
        'Every year',
        exception.yearly,
        (on) => (exception.yearly = on || undefined),
      ),
      windowsEditor((exception.windows ??= []), watch),
    ),
  );
  // The browser can point at a faulty field only if it shows.
  details.addEventListener('invalid', () => (details.open = true), { capture: true });
  return details;
}

export function exceptionsEditor(
  exceptions: Schedule.Exception[],
  watch: WatchCatalog,
): HTMLElement {
  return listEditor<Schedule.Exception>(
    'exception',
    exceptions,
    () => ({}),
    (exception) => exceptionFields(exception, watch),
  );
}

/** Without the exceptions that the user has only just added, which are no error yet. */
export function withoutBlanks(schedule: Schedule): Schedule {
  return { ...schedule, exceptions: schedule.exceptions?.filter(({ first }) => first) };
}
