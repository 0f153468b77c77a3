// The card with the power timeline and the charts.
import type { Sample } from 'messages';
import type { Panel } from '../data/fleet';
import { errorText } from '../data/format';
import { div, fill } from '../ui/dom';
import { type Option, segmented } from '../ui/inputs';
import { card, hint, loading } from '../ui/parts';
import { newestOnly } from '../ui/timing';
import { MeasureChart } from './chart';
import { loadHistory } from './history-data';
import { timeline } from './timeline';

/** In hours. */
const ranges: Option[] = [
  ['1', '1 h'],
  ['24', '24 h'],
  ['168', '7 d'],
  ['720', '30 d'],
];

const assumedPower = 'Its power cannot be read, so On and Off are the commands that it took.';

const temperatures = ({ temperatures_c = [] }: Sample): number[] => temperatures_c;
const operatingHours = ({ operating_hours: hours }: Sample): number[] =>
  hours === undefined ? [] : [hours];

export type ReloadingCard = { element: HTMLElement; reload(): Promise<void> };

export function historyCard(panel: Panel, signal: AbortSignal): ReloadingCard {
  const nextSignal = newestOnly(signal);
  const power = div('stack', loading());
  const charts = [
    new MeasureChart('Temperature', '°C', temperatures, signal),
    new MeasureChart('Operating hours', 'h', operatingHours, signal),
  ];
  const figures = div('charts', charts);
  figures.hidden = true;
  let range = '24';

  const reload = async (): Promise<void> => {
    const request = nextSignal();
    try {
      if (!panel.site.current) throw new Error("the history is kept by the site's agent.");
      const history = await loadHistory(panel, Number(range) * 3_600_000, request);
      // Samples are taken on change, so the present reading is what carries a line up to now.
      if (panel.readings)
        history.samples.push({ ...panel.readings, at: new Date(history.period.to).toISOString() });
      fill(power, timeline(history), !panel.setting('power')?.readable && hint(assumedPower));
      figures.hidden = false;
      for (const chart of charts) chart.show(history);
    } catch (error) {
      if (request.aborted) return;
      fill(power, hint('Not available. ', errorText(error)));
      figures.hidden = true;
    }
  };
  const timer = setInterval(() => document.hidden || reload(), 60_000);
  signal.addEventListener('abort', () => clearInterval(timer));

  const chooser = segmented('Period', ranges, range, (hours) => {
    range = hours;
    void reload();
  });
  return { element: card('History', [power, figures], chooser), reload };
}
