// Gives many panels a command, and shows how each one fares.
import type { Command, Result } from 'messages';
import { send } from '../data/commands';
import type { Panel } from '../data/fleet';
import { count, label, number, sentence } from '../data/format';
import { helpLinks, symptomsOfOutcome } from '../help/links';
import { openDialog } from '../ui/dialog';
import { div, h, refill, span } from '../ui/dom';
import { icon } from '../ui/icons';
import { badge, button, hint } from '../ui/parts';
import { perFrame } from '../ui/timing';
import { toast } from '../ui/toast';

/** With the longest ids, this many still fit into one request. */
const panelsPerRequest = 3000;
const rowsPerPage = 100;

type Outcomes = Map<Panel, Result>;

async function sendBatch(
  panels: Panel[],
  command: Command,
  report: (panel: Panel, result: Result) => void,
): Promise<void> {
  const waiting = new Map(panels.map((panel) => [panel.key, panel]));
  const commands = new Map<string, Command>();
  for (const { site, id } of panels) {
    if (!commands.has(site.name)) commands.set(site.name, { ...command, target: { panels: [] } });
    commands.get(site.name)?.target?.panels?.push(id);
  }
  const fallback = await send(commands, (result) => {
    const meant = result.panel
      ? [waiting.get(`${result.site}/${result.panel}`)]
      : [...waiting.values()].filter((panel) => panel.site.name === result.site);
    for (const panel of meant) if (panel && waiting.delete(panel.key)) report(panel, result);
  });
  for (const panel of waiting.values()) report(panel, fallback);
}

function outcomeBadge(result: Result | undefined): HTMLElement {
  if (!result) return badge('plain', span('spinner'), 'Waiting');
  if (result.outcome !== 'OK') return badge('bad', label(result.outcome));
  const words = result.verified ? 'Confirmed' : result.values ? 'Acknowledged' : 'Done';
  return badge('good', icon('check'), words);
}

function outcomeRow(panel: Panel, result: Result | undefined, { set }: Command): HTMLElement {
  const name = div('name', h('strong', {}, panel.name), ' ', span('hint', panel.site.name));
  const help = helpLinks(symptomsOfOutcome(result?.outcome, set));
  return h(
    'li',
    {},
    name,
    outcomeBadge(result),
    result?.detail && hint(sentence(result.detail), help),
  );
}

function groupByOutcome(
  panels: Panel[],
  outcomes: Outcomes,
): Record<'failed' | 'open' | 'done', Panel[]> {
  const isDone = (panel: Panel): boolean => outcomes.get(panel)?.outcome === 'OK';
  return {
    failed: panels.filter((panel) => outcomes.has(panel) && !isDone(panel)),
    open: panels.filter((panel) => !outcomes.has(panel)),
    done: panels.filter(isDone),
  };
}

function summaryText({ failed, open, done }: ReturnType<typeof groupByOutcome>): string {
  const parts = [`${number(done.length)} done`];
  if (failed.length > 0) parts.push(`${number(failed.length)} failed`);
  if (open.length > 0) parts.push(`${number(open.length)} waiting`);
  return parts.join(', ');
}

export function runWithProgress(action: string, panels: Panel[], command: Command): void {
  const outcomes: Outcomes = new Map();
  let listed = rowsPerPage;

  const bar = h('progress', { max: panels.length, value: 0, 'aria-label': 'Progress' });
  const summary = h('p', { role: 'status' });
  const list = h('ul', { class: 'outcomes' });
  const more = button('Show more', () => {
    listed += 5 * rowsPerPage;
    draw();
  });
  const retry = button('Retry failed', () => {
    dialog.close();
    runWithProgress(action, groupByOutcome(panels, outcomes).failed, command);
  });
  const close = button('Close', () => dialog.close(), { kind: 'primary' });

  const row = (panel: Panel): HTMLElement => outcomeRow(panel, outcomes.get(panel), command);
  const draw = (): void => {
    const groups = groupByOutcome(panels, outcomes);
    const rows = [...groups.failed, ...groups.open, ...groups.done].slice(0, listed);
    bar.value = outcomes.size;
    bar.classList.toggle('failed', groups.failed.length > 0);
    refill(summary, summaryText(groups));
    refill(list, rows.map(row));
    more.hidden = listed >= panels.length;
    retry.hidden = groups.open.length > 0 || groups.failed.length === 0;
  };
  draw();
  const dialog = openDialog(
    `${action}: ${count(panels.length, 'panel')}`,
    [bar, summary, h('div', { class: 'scroller', tabindex: 0 }, list, more)],
    [retry, close],
  );
  close.focus();

  const drawSoon = perFrame(draw);
  const batches = [];
  for (let i = 0; i < panels.length; i += panelsPerRequest) {
    batches.push(
      sendBatch(panels.slice(i, i + panelsPerRequest), command, (panel, result) => {
        outcomes.set(panel, result);
        drawSoon();
      }),
    );
  }
  void Promise.all(batches).then(() => {
    if (dialog.open) return;
    const groups = groupByOutcome(panels, outcomes);
    toast(groups.failed.length > 0 ? 'bad' : 'good', `${action}: ${summaryText(groups)}.`);
  });
}
