// The bar that switches the selected panels.
import { naturalOrder, type Panel } from '../data/fleet';
import { count, label, number } from '../data/format';
import { confirm, openDialog } from '../ui/dialog';
import { h, refill, span } from '../ui/dom';
import { field, type Option, select } from '../ui/inputs';
import { button } from '../ui/parts';
import { runWithProgress } from './progress';

interface Selected {
  selection: Set<Panel>;
  hiddenSelected: number;
  select(panels: Panel[], selected: boolean): void;
}

function switchOn(panels: Panel[]): void {
  runWithProgress('Switch on', panels, { power: 'on' });
}

async function switchOff(panels: Panel[]): Promise<void> {
  const title = `Switch off ${count(panels.length, 'panel')}?`;
  const names = panels.slice(0, 3).map((panel) => panel.name);
  if (panels.length > names.length) names.push(`${number(panels.length - names.length)} more`);
  const words = `${new Intl.ListFormat('en').format(names)} will go dark.`;
  if (panels.length > 1 && !(await confirm(title, words, 'Switch off'))) return;
  runWithProgress('Switch off', panels, { power: 'off' });
}

/** The sources that the panels have, and how many have each unless all do. */
function sourceOptions(panels: Panel[]): Option[] {
  const owners = new Map<string, number>();
  for (const source of panels.flatMap((panel) => panel.setting('source')?.options ?? [])) {
    owners.set(source, (owners.get(source) ?? 0) + 1);
  }
  return [...owners]
    .sort(([a, haveA], [b, haveB]) => haveB - haveA || naturalOrder(a, b))
    .map(([source, have]) => [
      source,
      label(source) + (have < panels.length ? ` (${have} of ${panels.length} have it)` : ''),
    ]);
}

function chooseSource(panels: Panel[]): void {
  const options = sourceOptions(panels);
  let source = options[0]?.[0] ?? '';
  const apply = (): void => {
    dialog.close();
    runWithProgress(`Switch to ${label(source)}`, panels, { source });
  };
  const dialog = openDialog(
    `Change the source of ${count(panels.length, 'panel')}`,
    field(
      'Source',
      select(options, source, (value) => (source = value)),
    ),
    [button('Cancel', () => dialog.close()), button('Change source', apply, { kind: 'primary' })],
  );
}

export function bulkBar(selected: () => Selected): { element: HTMLElement; update(): void } {
  const panels = (): Panel[] => [...selected().selection];
  const summary = h('p', { role: 'status' });
  const element = h(
    'section',
    { class: 'bulk', 'aria-label': 'Selected panels' },
    summary,
    button('Switch on', () => switchOn(panels()), { icon: 'power', kind: 'primary' }),
    button('Switch off', () => switchOff(panels())),
    button('Source', () => chooseSource(panels()), { icon: 'source' }),
    button('Clear selection', () => selected().select(panels(), false), {
      icon: 'close',
      kind: 'quiet',
      compact: true,
    }),
  );
  const update = (): void => {
    const { selection, hiddenSelected } = selected();
    element.hidden = selection.size === 0;
    refill(
      summary,
      `${number(selection.size)} selected`,
      hiddenSelected > 0 && span('hint', ` ${number(hiddenSelected)} not listed`),
    );
  };
  return { element, update };
}
