// The reports as files, and a look at the first rows of one.
import { lines } from '../data/api';
import { count, label, number } from '../data/format';
import { exactTime } from '../data/time';
import { type Child, div, h } from '../ui/dom';
import { banner, empty, hint } from '../ui/parts';
import { toast, toastError } from '../ui/toast';
import { type Choice, fetchReport } from './choice';
import { type Column, table } from './table';

type Row = Record<string, string | number>;

const rowsShown = 100;

function missingSites(response: Response): string | undefined {
  const sites = response.headers.get('Panelfleet-Missing-Sites');
  return sites ? `These sites are offline, and left out: ${sites}.` : undefined;
}

export async function download(choice: Choice, signal: AbortSignal): Promise<void> {
  try {
    const response = await fetchReport('download', choice, signal);
    const name = /"(.*)"/.exec(response.headers.get('Content-Disposition') ?? '')?.[1];
    const href = URL.createObjectURL(await response.blob());
    h('a', { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    const missing = missingSites(response);
    if (missing) toast('bad', missing);
  } catch (error) {
    if (!signal.aborted) toastError(error);
  }
}

/** Rows leave out what is unknown, so each may add a column between two others. */
function columnNames(rows: Row[]): string[] {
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
  return value && column === 'seen_at' ? exactTime(value) : (value ?? '');
}

export const nothingToReport = (): HTMLElement =>
  empty('chart', 'Nothing to report', 'Try other panels or another period.');

export async function firstRows(choice: Choice, signal: AbortSignal): Promise<Child> {
  const response = await fetchReport('download', { ...choice, format: 'json' }, signal);
  const rows: Row[] = [];
  let total = 0;
  for await (const line of lines(response)) if (++total <= rowsShown) rows.push(JSON.parse(line));
  const columns = columnNames(rows).map((name): Column<Row> => ({
    title: label(name),
    cell: (row) => cellText(name, Object.hasOwn(row, name) ? row[name] : undefined),
    class: rows.some((row) => typeof row[name] === 'number') ? 'numeric' : undefined,
  }));
  const missing = missingSites(response);
  const part = total > rows.length ? `The first ${rows.length} of ` : '';
  const footer = h('footer', {}, hint(part + count(total, 'row')));
  return [
    missing && banner('warn', 'Not complete.', missing),
    total === 0 ? nothingToReport() : div('card flush', table('Rows', columns, rows), footer),
  ];
}
