// The bar that acts on the selected panels.
import type { Panel } from '../data/fleet';
import { count, number, someOf } from '../data/format';
import { overridesOf } from '../holds/describe';
import { openHoldDialog, release } from '../holds/dialog';
import { openSettingDialog } from '../settings/dialog';
import { confirm } from '../ui/dialog';
import { h, refill, span } from '../ui/dom';
import { button } from '../ui/parts';
import { runWithProgress } from './progress';

interface Selected {
  selection: Set<Panel>;
  hiddenSelected: number;
  select(panels: Panel[], selected: boolean): void;
}

function switchOn(panels: Panel[]): void {
  runWithProgress('Switch on', panels, { set: { power: 'on' } });
}

async function switchOff(panels: Panel[]): Promise<void> {
  const title = `Switch off ${count(panels.length, 'panel')}?`;
  const words = `${someOf(panels.map(({ name }) => name))} will go dark.`;
  if (panels.length > 1 && !(await confirm(title, words, 'Switch off'))) return;
  runWithProgress('Switch off', panels, { set: { power: 'off' } });
}

export function bulkBar(selected: () => Selected): { element: HTMLElement; update(): void } {
  const panels = (): Panel[] => [...selected().selection];
  const summary = h('p', { role: 'status' });
  const end = button('End hold', () => release(panels()));
  const element = h(
    'section',
    { class: 'bulk', 'aria-label': 'Selected panels' },
    summary,
    button('Switch on', () => switchOn(panels()), { icon: 'power', kind: 'primary' }),
    button('Switch off', () => switchOff(panels())),
    button('Settings', () => openSettingDialog(panels()), { icon: 'sliders' }),
    button('Hold', () => openHoldDialog(panels()), { icon: 'clock' }),
    end,
    button('Clear selection', () => selected().select(panels(), false), {
      icon: 'close',
      kind: 'quiet',
      compact: true,
    }),
  );
  const update = (): void => {
    const { selection, hiddenSelected } = selected();
    element.hidden = selection.size === 0;
    end.hidden = !panels().some((panel) => overridesOf(panel).length > 0);
    refill(
      summary,
      `${number(selection.size)} selected`,
      hiddenSelected > 0 && span('hint', ` ${number(hiddenSelected)} not listed`),
    );
  };
  return { element, update };
}
