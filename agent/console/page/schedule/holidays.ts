// Loads the holidays of a calendar file into schedules. The console reads the file.
import type { HolidayImport, Schedule } from 'messages';
import { base64, json } from '../data/api';
import type { Fleet } from '../data/fleet';
import { count, errorText, sentence, someNames } from '../data/format';
import { allCopies, type Copies } from '../rules/copies';
import { propose } from '../rules/effect';
import { schedules, titleOf } from '../rules/kind';
import { openDialog } from '../ui/dialog';
import { type Child, div, fill, h, span } from '../ui/dom';
import { checkbox, fileButton, group } from '../ui/inputs';
import { bannerArea, busyButton, button, hint, showFaults } from '../ui/parts';
import { toast } from '../ui/toast';
import { datesText } from './windows';

export const calendarTypes = '.ics,text/calendar';

export async function readHolidays(file: File, into: Schedule[]): Promise<HolidayImport> {
  return json('holidays', { body: { calendar: await base64(file), schedules: into } });
}

export function noteLines(notes: string[] = []): Child {
  return notes.map((note) => hint(sentence(note)));
}

function holidayList(file: File, { holidays = [], notes }: HolidayImport): Child {
  const row = (holiday: Schedule.Exception): Child =>
    h('li', {}, div('name', holiday.name ?? 'No name'), span('none', datesText(holiday)));
  return [
    h('strong', {}, `${count(holidays.length, 'holiday')} in ${file.name}`),
    h('ul', { class: 'scroller outcomes holidays', tabindex: 0 }, holidays.map(row)),
    noteLines(notes),
  ];
}

async function store(file: File, chosen: Copies<Schedule>[]): Promise<string[] | undefined> {
  const rules = chosen.map(({ rule }) => rule);
  const { merged = [] } = await readHolidays(file, rules);
  const steps = chosen.map(({ rule, sites }, i) => ({
    sites,
    edit: schedules.put(merged[i]?.schedule ?? rule),
    heading: titleOf(rule),
    notes: noteLines(merged[i]?.notes),
  }));
  const question = `Save the holidays in ${count(chosen.length, 'schedule')}?`;
  return propose({ question, verb: 'Save', steps }, true);
}

export function openHolidayDialog(fleet: Fleet): void {
  const all = allCopies(fleet, schedules);
  const chosen = new Set(all.length === 1 ? all : []);
  const found = div('stack tight');
  const problems = bannerArea('alert');
  let file: File | undefined;

  const load = async (picked: File): Promise<void> => {
    file = undefined;
    for (const part of [found, problems]) fill(part);
    try {
      fill(found, holidayList(picked, await readHolidays(picked, [])));
      file = picked;
    } catch (error) {
      showFaults(problems, `${picked.name} was not loaded.`, errorText(error));
    }
  };
  const proceed = async (): Promise<void> => {
    if (!file) return showFaults(problems, 'No calendar yet.', 'Choose an .ics file.');
    if (chosen.size === 0) return showFaults(problems, 'No schedule yet.', 'Choose at least one.');
    const faults = await store(file, [...chosen]).catch((error) => [errorText(error)]);
    showFaults(problems, 'Not saved.', ...(faults ?? []));
    if (faults?.length !== 0) return;
    dialog.close();
    toast('good', `Holidays saved in ${count(chosen.size, 'schedule')}.`);
  };
  const choice = (copies: Copies<Schedule>): Child =>
    checkbox(
      'check',
      [titleOf(copies.rule), ' ', span('hint', someNames(copies.sites))],
      chosen.has(copies),
      (on) => chosen[on ? 'add' : 'delete'](copies),
    );

  const next = busyButton('Continue', proceed, { kind: 'primary' });
  const dialog = openDialog(
    'Load holidays',
    [
      h('p', {}, 'Each all-day event of a calendar becomes a day on which the panels stay off.'),
      fileButton('Choose an .ics file', calendarTypes, load),
      found,
      h('strong', {}, 'Add them to'),
      all.length > 0
        ? group('Schedules', 'stack tight', all.map(choice))
        : hint('There is no schedule yet. Make one first.'),
      problems,
    ],
    [button('Cancel', () => dialog.close()), next],
  );
}
