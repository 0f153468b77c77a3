// The bar that acts on the selected panels.
import type { Panel } from '../data/fleet';
import { count, number, someNames } from '../data/format';
import { overridesOf } from '../holds/describe';
import { openHoldDialog, release } from '../holds/dialog';
import { openRemoveDialog, openTagDialog } from '../inventory/bulk';
import { openSettingDialog } from '../settings/dialog';
import { confirm, openDialog } from '../ui/dialog';
import { type Child, h, refill, span } from '../ui/dom';
import { banner, button, type ButtonOptions, iconButton } from '../ui/parts';
import { runWithProgress } from './progress';

interface Selected {
  selection: Set<Panel>;
  hiddenSelected: Panel[];
  select(panels: Panel[], selected: boolean): void;
}

function switchOn(panels: Panel[]): void {
  runWithProgress('Switch on', panels, { set: { power: 'on' } });
}

async function switchOff(panels: Panel[]): Promise<void> {
  const title = `Switch off ${count(panels.length, 'panel')}?`;
  const words = `${someNames(panels)} will go dark.`;
  if (panels.length > 1 && !(await confirm(title, words, 'Switch off'))) return;
  runWithProgress('Switch off', panels, { set: { power: 'off' } });
}

/** Acts on the selection. If the filter hides some of it, the user first says what is meant. */
function actOn(selected: Selected, verb: string, act: (panels: Panel[]) => unknown): void {
  const all = [...selected.selection];
  const hidden = new Set(selected.hiddenSelected);
  if (hidden.size === 0) return void act(all);
  const listed = all.filter((panel) => !hidden.has(panel));
  const choice = (text: string, panels: Panel[]): Child =>
    panels.length > 0 &&
    button(text, () => {
      dialog.close();
      act(panels);
    });
  const are = hidden.size === 1 ? 'is' : 'are';
  const names = someNames([...hidden]);
  const dialog = openDialog(
    `${verb}: ${count(all.length, 'panel')}?`,
    banner('warn', `${number(hidden.size)} of them ${are} hidden by the filter:`, `${names}.`),
    [
      button('Cancel', () => dialog.close()),
      choice(`Only the ${number(listed.length)} listed`, listed),
      choice('Include the hidden', all),
    ],
  );
}

export function bulkBar(selected: () => Selected): { element: HTMLElement; update(): void } {
  const panels = (): Panel[] => [...selected().selection];
  const summary = h('p', { role: 'status' });
  const action = (
    verb: string,
    act: (panels: Panel[]) => unknown,
    look?: ButtonOptions,
  ): HTMLElement => button(verb, () => actOn(selected(), verb, act), look);
  const end = action('End hold', release);
  const element = h(
    'section',
    { class: 'bulk', 'aria-label': 'Selected panels' },
    summary,
    action('Switch on', switchOn, { icon: 'power', kind: 'primary' }),
    action('Switch off', switchOff),
    action('Settings', openSettingDialog, { icon: 'sliders' }),
    action('Hold', openHoldDialog, { icon: 'clock' }),
    end,
    action('Tags', openTagDialog, { icon: 'tag' }),
    action('Remove', openRemoveDialog, { icon: 'trash' }),
    iconButton('Clear selection', 'close', () => selected().select(panels(), false)),
  );
  const update = (): void => {
    const { selection, hiddenSelected } = selected();
    element.hidden = selection.size === 0;
    end.hidden = !panels().some((panel) => overridesOf(panel).length > 0);
    refill(
      summary,
      `${number(selection.size)} selected`,
      hiddenSelected.length > 0 && span('hint', ` ${number(hiddenSelected.length)} not listed`),
    );
  };
  return { element, update };
}
