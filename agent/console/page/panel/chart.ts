// A chart of one kind of measurement over time.
import type { Sample } from 'messages';
import { Chart, LinearScale, LineController, LineElement, PointElement, Tooltip } from 'chart.js';
import { number } from '../data/format';
import { dateTime, toTime } from '../data/time';
import { div, fill, h } from '../ui/dom';
import { hint } from '../ui/parts';
import { themeChanged, themeValue } from '../ui/theme';
import type { HistoryData } from './history-data';
import { timeTicks } from './timeline';

Chart.register(LinearScale, LineController, LineElement, PointElement, Tooltip);

interface Point {
  x: number;
  y: number | null;
}

/** One value for each line of the chart. */
type Measure = (sample: Sample) => number[];

/** A sample holds until the next, but the line breaks where nothing was measured. */
function linePoints(
  { samples, segments = [], unobserved = [], replacements = [] }: HistoryData,
  measure: Measure,
  line: number,
): Point[] {
  const measured = samples.flatMap((sample): Point[] => {
    const y = measure(sample)[line];
    return y === undefined ? [] : [{ x: toTime(sample.at), y }];
  });
  const gaps = [...unobserved, ...segments.filter(({ condition }) => condition === 'UNREACHABLE')];
  const breaks = [...gaps.map(({ from }) => from), ...replacements].map((at) => ({
    x: toTime(at),
    y: null,
  }));
  const all: Point[] = [...breaks, ...measured].sort((a, b) => a.x - b.x);
  return all.flatMap((point, i) =>
    point.y === null ? [{ x: point.x, y: all[i - 1]?.y ?? null }, point] : [point],
  );
}

function chartOptions({ period }: HistoryData, unit: string): object {
  const { times, text } = timeTicks(period);
  const font = { family: themeValue('font'), size: 11 };
  const color = themeValue('muted');
  return {
    animation: false,
    parsing: false,
    maintainAspectRatio: false,
    interaction: { mode: 'nearest', axis: 'x', intersect: false },
    scales: {
      x: {
        type: 'linear',
        min: period.from,
        max: period.to,
        grid: { display: false, drawBorder: false },
        afterBuildTicks: (axis: { ticks: object[] }) => {
          axis.ticks = times.map((value) => ({ value }));
        },
        ticks: { color, font, maxRotation: 0, callback: text },
      },
      y: {
        grace: 1,
        grid: { color: themeValue('line'), drawBorder: false, drawTicks: false },
        ticks: { color, font, padding: 8, precision: 0, maxTicksLimit: 5 },
      },
    },
    plugins: {
      tooltip: {
        callbacks: {
          title: ([item]: { parsed: Point }[]) => item && dateTime(item.parsed.x),
          label: (item: { formattedValue: string }) => ` ${item.formattedValue} ${unit}`,
        },
      },
    },
  };
}

function dataset(data: Point[], line: number): object {
  const colour = themeValue(`series-${(line % 3) + 1}`);
  // A dot ends each line, so that even the shortest shows.
  const pointRadius = data.map((_, i) => (typeof data[i + 1]?.y === 'number' ? 0 : 2.5));
  const look = { borderColor: colour, backgroundColor: colour, borderWidth: 2, clip: false };
  return { data, stepped: true, pointRadius, ...look };
}

export class MeasureChart {
  readonly element: HTMLElement;
  private readonly plot = div('plot');
  private chart?: Chart;
  private history?: HistoryData;

  constructor(
    private readonly title: string,
    private readonly unit: string,
    private readonly measure: Measure,
    signal: AbortSignal,
  ) {
    this.element = h('figure', {}, h('figcaption', {}, `${title}, ${unit}`), this.plot);
    addEventListener(themeChanged, () => this.history && this.show(this.history), { signal });
    signal.addEventListener('abort', () => this.chart?.destroy());
  }

  show(history: HistoryData): void {
    this.history = history;
    this.chart?.destroy();
    this.chart = undefined;
    const readings = history.samples.map(this.measure);
    const values = readings.flat().sort((a, b) => a - b);
    if (values.length === 0) {
      fill(this.plot, hint('No readings in this period.'));
      return;
    }
    const range = `${number(values[0] ?? 0)} to ${number(values.at(-1) ?? 0)} ${this.unit}`;
    const canvas = h('canvas', { role: 'img', 'aria-label': `${this.title}: ${range}` });
    fill(this.plot, canvas);
    const length = readings.reduce((most, reading) => Math.max(most, reading.length), 0);
    const datasets = Array.from({ length }, (_, line) =>
      dataset(linePoints(history, this.measure, line), line),
    );
    const options = chartOptions(history, this.unit);
    this.chart = new Chart(canvas, { type: 'line', data: { datasets }, options });
  }
}
