// The asset list, usage and history: a look at the first rows, and the files.
import { call, lines } from './data/api';
import { count, errorText, exactTime, label, number } from './data/format';
import { toast } from './ui/dialog';
import { type Child, div, fill, h } from './ui/dom';
import { allOr, field, input, type Option, segmented, select } from './ui/inputs';
import { busy, button, empty, hint, loading, banner, pageHeader } from './ui/parts';
import { debounce, newestOnly } from './ui/timing';
import type { Context } from './view';

type Row = Record<string, string | number>;
type Choice = Record<'report' | 'site' | 'tag' | 'panel' | 'first' | 'last', string>;

const reports: Option[] = [
  ['assets', 'Assets'],
  ['usage', 'Usage'],
  ['history', 'History'],
];
const rowsShown = 100;

function localDay(daysAgo: number): string {
  const time = Date.now() - daysAgo * 86_400_000 - new Date().getTimezoneOffset() * 60_000;
  return new Date(time).toISOString().slice(0, 10);
}

/** A period never reaches past now, where all would count as unknown. */
function midnight(day: string, daysLater: number): string {
  const time = new Date(`${day}T00:00`);
  time.setDate(time.getDate() + daysLater);
  if (Number.isNaN(time.getTime())) return '';
  return new Date(Math.min(time.getTime(), Date.now())).toISOString();
}

function fetchReport(choice: Choice, format: string, signal: AbortSignal): Promise<Response> {
  const { first, last, ...rest } = choice;
  const parameters = { ...rest, format, from: midnight(first, 0), to: midnight(last, 1) };
  return call('download', { parameters, signal });
}

function missingSites(response: Response): string | undefined {
  const sites = response.headers.get('Panelfleet-Missing-Sites');
  return sites ? `These sites are offline, and left out: ${sites}.` : undefined;
}

async function download(choice: Choice, format: string, signal: AbortSignal): Promise<void> {
  try {
    const response = await fetchReport(choice, format, signal);
    const name = /"(.*)"/.exec(response.headers.get('Content-Disposition') ?? '')?.[1];
    const href = URL.createObjectURL(await response.blob());
    h('a', { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    const missing = missingSites(response);
    if (missing) toast('bad', missing);
  } catch (error) {
    if (!signal.aborted) toast('bad', errorText(error));
  }
}

/** Rows leave out what is unknown, so each may add a column between two others. */
function columnsOf(rows: Row[]): string[] {
  const columns: string[] = [];
  for (const names of rows.map(Object.keys)) {
    names.forEach((name, i) => {
      if (!columns.includes(name)) columns.splice(columns.indexOf(names[i - 1] ?? '') + 1, 0, name);
    });
  }
  return columns;
}

function cellText(column: string, value: string | number | undefined): string {
  if (typeof value === 'number') {
    return column === 'availability' ? `${number(100 * value)}%` : number(value);
  }
  return value && /(^|_)at$/.test(column) ? exactTime(value) : (value ?? '');
}

function table(rows: Row[]): HTMLElement {
  const columns = columnsOf(rows).map((name) => ({
    name,
    look: { class: rows.some((row) => typeof row[name] === 'number') && 'numeric' },
  }));
  const head = columns.map(({ name, look }) => h('th', look, label(name)));
  const body = rows.map((row) =>
    h('tr', {}, ...columns.map(({ name, look }) => h('td', look, cellText(name, row[name])))),
  );
  return h(
    'div',
    { class: 'sheet', tabindex: 0, role: 'region', 'aria-label': 'Rows' },
    h('table', {}, h('thead', {}, h('tr', {}, head)), h('tbody', {}, body)),
  );
}

async function firstRows(choice: Choice, signal: AbortSignal): Promise<Child> {
  const response = await fetchReport(choice, 'json', signal);
  const rows: Row[] = [];
  let total = 0;
  for await (const line of lines(response)) if (++total <= rowsShown) rows.push(JSON.parse(line));
  const missing = missingSites(response);
  const part = total > rows.length ? `The first ${rows.length} of ` : '';
  return [
    missing && banner('warn', 'Not complete.', missing),
    total === 0
      ? empty('chart', 'Nothing to report', hint('Try other panels or another period.'))
      : [table(rows), h('footer', {}, hint(part + count(total, 'row')))],
  ];
}

export function reportsView({ fleet, signal }: Context): HTMLElement {
  const [first, last] = [localDay(6), localDay(0)];
  const choice: Choice = { report: 'assets', site: '', tag: '', panel: '', first, last };
  const result = div('result', loading());

  const nextSignal = newestOnly(signal);
  const load = debounce(250, async () => {
    const request = nextSignal();
    const content = await firstRows(choice, request).catch((error) =>
      banner('bad', errorText(error)),
    );
    if (!request.aborted) fill(result, content);
  });
  const set = (key: keyof Choice) => (value: string) => {
    choice[key] = value;
    period.hidden = choice.report === 'assets';
    fill(result, loading());
    load();
  };
  const period = div(
    'contents',
    field('First day', input(first, set('first'), { type: 'date' })),
    field('Last day', input(last, set('last'), { type: 'date' })),
  );
  const downloadButton = (format: string, kind?: 'primary'): HTMLElement => {
    const start = (): unknown => busy(element, () => download(choice, format, signal));
    const element = button(`Download ${format.toUpperCase()}`, start, { icon: 'download', kind });
    return element;
  };
  const sites = fleet.sites.map(({ name }) => name);
  set('report')('assets');

  return div(
    'page',
    pageHeader(
      'Reports',
      'Time that no agent observed counts as unknown',
      downloadButton('json'),
      downloadButton('csv', 'primary'),
    ),
    segmented('Report', reports, choice.report, set('report')),
    div(
      'card flush',
      div(
        'toolbar labelled',
        field('Site', select(allOr('All sites', sites), '', set('site'))),
        field('Tag', select(allOr('All tags', fleet.tags), '', set('tag'))),
        field('Panel id', input('', set('panel'), { placeholder: 'All panels' })),
        period,
      ),
      result,
    ),
  );
}
