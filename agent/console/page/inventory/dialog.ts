// The frame of the inventory's dialogs, which stay open until their work has succeeded.
import type { Site } from '../data/fleet';
import { inform, openDialog } from '../ui/dialog';
import { type Child, div, form, h } from '../ui/dom';
import { banner, bannerArea, busy, button, showFaults } from '../ui/parts';
import { whyNotEditable } from './edit';

interface WorkDialog {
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
  const notes = bannerArea('alert');
  const main = h('button', { class: 'button primary' }, verb);
  const cancel = button('Cancel', () => element.close());
  const foot = div('foot', notes, div('actions', cancel, others, main));
  const body = form('stack', () => busy(main, submit), fields, foot);
  const element = openDialog(title, body);
  element.classList.add('work');

  const finish = (...all: (string | undefined)[]): boolean => {
    const faults = all.flatMap((fault) => fault ?? []);
    showFaults(notes, 'Not saved.', ...faults);
    if (faults.length === 0) element.close();
    return faults.length === 0;
  };
  return { element, main, notes, finish };
}

/** If they are not, it tells the user the remedy, before anything is typed. */
export function areEditable(sites: Site[]): boolean {
  const reasons = [...new Set(sites)].flatMap((site) => whyNotEditable(site) ?? []);
  if (reasons.length === 0) return true;
  const notes = reasons.slice(0, 5).map((words) => banner('note', '', words));
  inform('These panels cannot be changed here', div('banners', notes));
  return false;
}
