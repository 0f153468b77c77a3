// The remote control, with the keys that the panel's profile has.
import type { Panel } from '../data/fleet';
import { label } from '../data/format';
import { type Child, div } from '../ui/dom';
import { button, card } from '../ui/parts';
import { press } from './command';

const arrows = ['up', 'left', 'right', 'down'] as const;
const pad = ['up', 'left', 'ok', 'right', 'down'];
const isDigit = (name: string): boolean => /^digit_\d$/.test(name);

export function remoteCard(panel: Panel): Child {
  const keys = panel.setting('key')?.options ?? [];
  if (keys.length === 0) return undefined;

  // One after the other, since a menu is walked in order.
  let presses = Promise.resolve();
  const key = (name: string): HTMLElement => {
    const arrow = arrows.find((each) => each === name);
    const text = isDigit(name) ? name.slice(-1) : label(name);
    const element = button(text, () => (presses = presses.then(() => press(panel, name))), {
      icon: arrow,
      compact: Boolean(arrow),
    });
    if (pad.includes(name)) element.style.gridArea = name;
    return element;
  };
  return card('Remote control', [
    div('pad', pad.filter((name) => keys.includes(name)).map(key)),
    div('keys', keys.filter((name) => !pad.includes(name) && !isDigit(name)).map(key)),
    div('keys digits', keys.filter(isDigit).map(key)),
  ]);
}
