// The form of a schedule.
import type { Schedule } from 'messages';
import { errorText } from '../data/format';
import { type Form, type FormContext, ruleEditor } from '../rules/editor';
import { signalEdit } from '../rules/entries';
import { browserZone, nameField, priorityField, zoneField } from '../rules/fields';
import { schedules } from '../rules/kind';
import { weekdays, weekView } from '../rules/week';
import { type Child, div, fill, h, refill } from '../ui/dom';
import { checkbox, field, fileButton, input, question } from '../ui/inputs';
import { banner, bannerArea, card, hint, loading } from '../ui/parts';
import { debounce, newestOnly } from '../ui/timing';
import type { Context } from '../view';
import { calendarTypes, noteLines, readHolidays } from './holidays';
import { previewSwitches } from './preview';
import { exceptionsEditor, windowsEditor, withoutBlanks } from './windows';

/** A fresh schedule has no answer yet, so that the user must give one. */
function enforceQuestion(schedule: Schedule, isFresh: boolean): Child {
  return question(
    'If someone switches a panel by its remote or its button',
    [
      [true, 'Switch it back', 'The schedule is enforced.'],
      [false, 'Leave it', 'It stays so until the next switch of the schedule.'],
    ],
    isFresh ? undefined : Boolean(schedule.enforce),
    (enforce) => (schedule.enforce = enforce || undefined),
  );
}

function options(schedule: Schedule): Child {
  const stagger = input(
    String(parseFloat(schedule.stagger ?? '0')),
    (text) => (schedule.stagger = Number(text) ? `${Number(text)}s` : undefined),
    { type: 'number', min: 0, step: 0.001 },
  );
  const mirror = ['Mirror', hint("Also write the week to a BenQ's own timers.")];
  return [
    div(
      'fields',
      priorityField(schedule, 'A panel follows only one schedule: the highest.'),
      field('Stagger', stagger, 'Seconds between one power-on and the next.'),
    ),
    checkbox('check', mirror, schedule.mirror, (on) => (schedule.mirror = on || undefined)),
  ];
}

function exceptionsCard({ draft, mayChange, watchCatalog }: FormContext<Schedule>): Child {
  const list = h('div');
  const report = bannerArea('status');
  const draw = (): void => fill(list, exceptionsEditor((draft.exceptions ??= []), watchCatalog));
  const load = async (file: File): Promise<void> => {
    try {
      const { notes = [], merged: [own] = [] } = await readHolidays(file, [withoutBlanks(draft)]);
      draft.exceptions = own?.schedule?.exceptions;
      const lines = noteLines([...(own?.notes ?? []), ...notes]);
      fill(report, banner('note', `Read ${file.name}.`, 'Save to keep its days.'), lines);
      draw();
      signalEdit(list);
    } catch (error) {
      fill(report, banner('bad', `${file.name} was not loaded.`, errorText(error)));
    }
  };
  draw();
  return card(
    'Exceptions',
    [
      hint('On these days the week does not apply. With no window, the panels stay off.'),
      report,
      list,
    ],
    mayChange && fileButton('Load holidays', calendarTypes, load),
  );
}

function form(context: FormContext<Schedule>): Form {
  const { draft, isFresh, sites, panelsCard, watchCatalog, signal } = context;
  const [week, switches] = [h('div'), div('stack', loading())];
  const nextSignal = newestOnly(signal);
  const previewSoon = debounce(250, async () => {
    const request = nextSignal();
    const siteZone = [...sites][0]?.health?.timezone;
    const content = await previewSwitches(withoutBlanks(draft), siteZone, request);
    if (!request.aborted) fill(switches, content);
  });
  return {
    cards: [
      card('Schedule', [
        div('fields', nameField(draft, 'Opening hours'), zoneField(draft)),
        enforceQuestion(draft, isFresh),
      ]),
      panelsCard,
      card('Windows', [
        hint('An Off before its On lies in the next day. Leave one time out for a lone switch.'),
        windowsEditor((draft.windows ??= []), watchCatalog),
      ]),
      exceptionsCard(context),
      card('Options', options(draft)),
    ],
    aside: [card('Week', week), card('Coming switches', switches)],
    changed() {
      refill(week, weekView(draft.windows));
      previewSoon();
    },
  };
}

function fresh(): Schedule {
  const windows = [{ days: weekdays.slice(0, 5), on_at: '08:00', off_at: '18:00' }];
  return { timezone: browserZone(), windows };
}

export function scheduleEditor(context: Context): HTMLElement {
  return ruleEditor(context, { kind: schedules, fresh, form });
}
