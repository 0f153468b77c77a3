// The on-air report. Every figure comes from the console; this only draws them.
import type { Report, WantedHours } from 'messages';
import { count, label } from '../data/format';
import { dateTime } from '../data/time';
import { type Child, div, h, span } from '../ui/dom';
import { banner, card, hint, shareBar, tile } from '../ui/parts';
import { address } from '../view';
import { type Choice, fetchReport, scopeText, timezone } from './choice';
import { nothingToReport } from './files';
import { type Column, table } from './table';

type Row = Report.Row;

function decimals(digits: number, unit = '', scale = 1): (value?: number) => string {
  const format = new Intl.NumberFormat(undefined, {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  });
  return (value) => (value === undefined ? '–' : format.format(value * scale) + unit);
}

const percent = decimals(1, '%', 100);
const tenths = decimals(1);
const money = decimals(2);
const energy = decimals(1, ' kWh');
const time = (hours = 0): string => `${tenths(hours)} h`;

/** What the wanted time is made of, from the foot of a bar up. */
const outcomes: [keyof WantedHours, string][] = [
  ['on_air', 'On air'],
  ['no_signal', 'No signal'],
  ['dark', 'Dark'],
  ['unreachable', 'Unreachable'],
  ['unknown', 'Unknown'],
];
const look = (outcome: string): string => `outcome-${outcome.replace('_', '-')}`;

function outcomeBar({ hours = {} }: Row): HTMLElement {
  const share = (outcome: keyof WantedHours): number =>
    (hours[outcome] ?? 0) / (hours.wanted_on ?? 1);
  const shares = outcomes.map(([outcome]): [string, number] => [look(outcome), share(outcome)]);
  return shareBar('outcome-bar', shares);
}

function tiles(total: Row): HTMLElement {
  const { hours = {}, on_air, missed, unknown, used_kwh, saved_kwh, used_cost, saved_cost } = total;
  const worth = (words: string, cost?: number): string =>
    cost === undefined ? '' : `, ${words} ${money(cost)}`;
  const scored = on_air !== undefined;
  return h(
    'section',
    { class: 'report-totals', 'aria-label': 'Totals' },
    tile('On air', scored ? percent(on_air) : 'No score', `of ${time(hours.wanted_on)} wanted`),
    tile('Missed', percent(missed), 'dark, unreachable or with no signal'),
    tile('Unknown', percent(unknown), 'never counted as on air'),
    tile(
      'Energy, estimated',
      energy(used_kwh),
      `${time(total.hours_on)} on${worth('costing', used_cost)}`,
    ),
    tile('Saved, estimated', energy(saved_kwh), `against always on${worth('worth', saved_cost)}`),
  );
}

function chart({ chart: bars = [], total = {} }: Report): HTMLElement {
  const most = Math.max(...bars.map(({ hours }) => hours?.wanted_on ?? 0));
  const named = Math.ceil(bars.length / 8);
  const columns = bars.map((bar, i) => {
    const wanted = bar.hours?.wanted_on ?? 0;
    const drawn = outcomeBar(bar);
    drawn.style.height = `${(100 * wanted) / most}%`;
    const title = `${bar.name}: ${percent(bar.on_air)} on air, of ${time(wanted)} wanted`;
    const name = i % named === 0 && span('when', bar.name);
    return h('div', { title, role: 'img', 'aria-label': title }, drawn, name);
  });
  const legend = outcomes.map(([outcome, name]) =>
    h('li', {}, span(`swatch ${look(outcome)}`), name, h('b', {}, time(total.hours?.[outcome]))),
  );
  return card('Hours wanted on, and what became of them', [
    div('report-chart', span('scale', time(most)), columns),
    h('ul', { class: 'legend' }, legend),
  ]);
}

/** A group links to its panels, and a panel to its own page. */
function rowName({ name, panel }: Row, choice: Choice): Child {
  if (panel && !panel.profile) return [name, ' ', span('hint', 'removed')];
  if (panel) {
    return h('a', { href: address('panel', { site: panel.site ?? '', id: panel.id ?? '' }) }, name);
  }
  if (!name) return span('none', 'None');
  const [by = '', labelName] = choice.by?.split(/:(.*)/) ?? [];
  const narrowed = { ...choice, by: '', [by]: labelName ? `${labelName}=${name}` : name };
  return h('a', { href: address('reports', narrowed) }, name);
}

function columnsFor(title: string, rows: Row[], total: Row, choice: Choice): Column<Row>[] {
  const numeric = (name: string, cell: (row: Row) => string): Column<Row> => ({
    title: name,
    cell,
    class: 'numeric',
  });
  const manySites = new Set(rows.map(({ panel }) => panel?.site)).size > 1;
  const columns: (Column<Row> | false)[] = [
    { title, cell: (row) => (row === total ? 'Total' : rowName(row, choice)), class: 'words' },
    manySites && { title: 'Site', cell: ({ panel }) => panel?.site },
    !rows[0]?.panel && numeric('Panels', ({ panels }) => String(panels)),
    { title: 'Wanted time', cell: outcomeBar, class: 'drawn' },
    numeric('On air', (row) => percent(row.on_air)),
    numeric('Missed', (row) => percent(row.missed)),
    numeric('Unknown', (row) => percent(row.unknown)),
    numeric('Hours wanted', (row) => tenths(row.hours?.wanted_on ?? 0)),
    total.used_kwh !== undefined && numeric('kWh', (row) => tenths(row.used_kwh)),
    total.saved_kwh !== undefined && numeric('kWh saved', (row) => tenths(row.saved_kwh)),
    total.used_cost !== undefined && numeric('Cost', (row) => money(row.used_cost)),
    total.saved_cost !== undefined && numeric('Cost saved', (row) => money(row.saved_cost)),
  ];
  return columns.filter((column) => column !== false);
}

export async function onAirReport(choice: Choice, signal: AbortSignal): Promise<Child> {
  const report: Report = await (await fetchReport('report', choice, signal)).json();
  const { total = {}, rows = [], worst, notes, period = {} } = report;
  const remarks = notes && banner('plain', 'What the figures leave out.', `\n${notes.join('\n')}`);
  if (rows.length === 0) return [remarks, nothingToReport()];

  const section = (title: string, first: string, listed: Row[], ...last: Row[]): HTMLElement =>
    div(
      last.length > 0 ? 'card flush totalled' : 'card flush',
      h('h2', {}, title),
      table(title, columnsFor(first, listed, total, choice), [...listed, ...last]),
    );
  const grouping = label(choice.by?.replace(/^label:/, '') || 'panel');
  return [
    h(
      'header',
      { class: 'report-title' },
      h('h2', {}, `On air, ${report.title}`),
      hint(
        `${count(total.panels ?? 0, 'panel')} in ${scopeText(choice)}. `,
        `From ${dateTime(period.from)} to ${dateTime(period.to)}, ${timezone} time.`,
      ),
    ),
    tiles(total),
    remarks,
    total.on_air !== undefined && chart(report),
    worst && section('The worst panels', 'Panel', worst),
    section(`By ${grouping.toLowerCase()}`, grouping, rows, total),
  ];
}
