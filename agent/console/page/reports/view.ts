// The reports: which one is shown, for which panels and period, and its files.
import type { Fleet } from '../data/fleet';
import { errorText } from '../data/format';
import { type Child, div, fill } from '../ui/dom';
import { type Option, segmented, select } from '../ui/inputs';
import { banner, busyButton, button, loading, pageHeader } from '../ui/parts';
import { debounce, newestOnly } from '../ui/timing';
import { address, type Context } from '../view';
import { type Choice, choiceFields } from './choice';
import { download, firstRows } from './files';
import { historyReport } from './history';
import { onAirReport } from './on-air';

const reports: Option[] = [
  ['on-air', 'On air'],
  ['history', 'History'],
  ['usage', 'Usage'],
  ['assets', 'Assets'],
];
const decimalMarks: Option[] = [
  ['point', 'CSV with 1.5'],
  ['comma', 'CSV with 1,5'],
];
/** These hold for every report that this browser asks for. */
const remembered = ['watts', 'price', 'decimal'];
const storageKey = (name: string): string => `panelfleet-report-${name}`;

function firstChoice(parameters: URLSearchParams): Choice {
  const decimal = (1.5).toLocaleString().includes(',') ? 'comma' : 'point';
  const choice: Choice = { report: 'on-air', decimal };
  for (const name of remembered) {
    choice[name] = localStorage.getItem(storageKey(name)) ?? choice[name] ?? '';
  }
  return { ...choice, ...Object.fromEntries(parameters) };
}

function draw(fleet: Fleet, choice: Choice, signal: AbortSignal): Promise<Child> {
  if (choice.report === 'on-air') return onAirReport(choice, signal);
  if (choice.report === 'history') return historyReport(fleet, choice, signal);
  return firstRows(choice, signal);
}

export function reportsView({ fleet, parameters, signal }: Context): HTMLElement {
  const choice = firstChoice(parameters);
  const fields = div('card flush toolbar labelled');
  const result = div('result stack');

  const nextSignal = newestOnly(signal);
  const load = debounce(250, async (request: AbortSignal) => {
    const content = await draw(fleet, { ...choice }, request).catch((error) =>
      banner('bad', errorText(error)),
    );
    if (!request.aborted) fill(result, content);
  });
  const choose = (changes: Choice): void => {
    Object.assign(choice, changes);
    for (const [name, value] of Object.entries(changes)) {
      if (remembered.includes(name)) localStorage.setItem(storageKey(name), value);
    }
    history.replaceState(history.state, '', address('reports', { ...choice, decimal: '' }));
    if ('decimal' in changes) return;
    if ('report' in changes) fill(fields, choiceFields(fleet, choice, choose));
    fill(result, loading());
    load(nextSignal());
  };
  const downloadButton = (format: string, kind?: 'primary'): HTMLElement => {
    const start = (): Promise<void> => download({ ...choice, format }, signal);
    return busyButton(`Download ${format.toUpperCase()}`, start, { icon: 'download', kind });
  };
  const { report = '', decimal = '' } = choice;
  choose({ report });

  return div(
    'page reports',
    pageHeader(
      'Reports',
      'Time that no agent observed counts as unknown',
      button('Print', () => print()),
      downloadButton('json'),
      select(decimalMarks, decimal, (mark) => choose({ decimal: mark }), {
        'aria-label': "Your spreadsheet's decimal mark",
      }),
      downloadButton('csv', 'primary'),
    ),
    segmented('Report', reports, report, (name) => choose({ report: name })),
    fields,
    result,
  );
}
