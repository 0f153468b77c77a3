// The frame of the inventory's dialogs, which stay open until their work has succeeded.
import type { Site } from '../data/fleet';
import { openDialog } from '../ui/dialog';
import { type Child, div, fill, h } from '../ui/dom';
import { banner, busy, button } from '../ui/parts';
import { faultBanner, obstacle } from './edit';

export interface WorkDialog {
  element: HTMLDialogElement;
  main: HTMLButtonElement;
  /** Between the fields and the buttons. */
  notes: HTMLElement;
  /** Shows the faults, or else closes the dialog. Returns whether it did. */
  finish(...faults: (string | undefined)[]): boolean;
}

/** `submit` runs once the fields are valid. `others` are further buttons. */
export function workDialog(
  title: string,
  fields: Child,
  verb: string,
  submit: () => Promise<unknown>,
  ...others: Child[]
): WorkDialog {
  const notes = h('div', { class: 'banners', role: 'alert' });
  const main = h('button', { class: 'button primary' }, verb);
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    void busy(main, submit);
  };
  const cancel = button('Cancel', () => element.close());
  const actions = div('actions', cancel, others, main);
  const form = h('form', { class: 'stack', onsubmit }, fields, div('foot', notes, actions));
  const element = openDialog(title, form, []);
  element.classList.add('work');

  const finish = (...all: (string | undefined)[]): boolean => {
    const faults = all.flatMap((fault) => fault ?? []);
    fill(
      notes,
      faults.map((fault) => faultBanner('Not saved.', fault)),
    );
    if (faults.length === 0) element.close();
    return faults.length === 0;
  };
  return { element, main, notes, finish };
}

/** Where it is not so, the user is told the remedy before any typing. */
export function areEditable(sites: Site[]): boolean {
  const obstacles = [...new Set(sites)].flatMap((site) => obstacle(site) ?? []);
  if (obstacles.length === 0) return true;
  const notes = obstacles.slice(0, 5).map((words) => banner('note', '', words));
  const dialog = openDialog(
    'These panels cannot be changed here',
    div('banners', notes),
    button('Close', () => dialog.close(), { kind: 'primary' }),
  );
  return false;
}
