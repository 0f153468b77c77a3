// Modal dialogs.
import { type Child, div, form, h } from './dom';
import { button } from './parts';

/** The browser traps the focus in it, closes it on Escape and gives the focus back. */
export function openDialog(title: string, body: Child, actions?: Child): HTMLDialogElement {
  const dialog = h(
    'dialog',
    { 'aria-label': title, onclose: () => dialog.remove() },
    h('h2', {}, title),
    body,
    div('actions', actions),
  );
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

export function inform(title: string, body: Child): void {
  const close = button('Close', () => dialog.close(), { kind: 'primary' });
  const dialog = openDialog(title, body, close);
}

/** Whether the user agrees. The focus starts on Cancel. */
export function ask(
  title: string,
  body: Child,
  verb: string,
  kind: 'primary' | 'danger',
): Promise<boolean> {
  const dialog = openDialog(title, body, [
    button('Cancel', () => dialog.close()),
    button(verb, () => dialog.close('yes'), { kind }),
  ]);
  return new Promise((resolve) =>
    dialog.addEventListener('close', () => resolve(dialog.returnValue === 'yes')),
  );
}

/** Asks before something that is hard to undo. */
export function confirm(title: string, words: Child, verb: string): Promise<boolean> {
  return ask(title, h('p', {}, words), verb, 'danger');
}

/** A dialog that closes, and calls `submit`, once its fields are valid. Returns its main button. */
export function formDialog(
  title: string,
  fields: Child,
  verb: string,
  submit: () => unknown,
): HTMLButtonElement {
  const main = h('button', { class: 'button primary' }, verb);
  const close = (): void => dialog.close();
  const accept = (): void => {
    close();
    submit();
  };
  const actions = div('actions', button('Cancel', close), main);
  const dialog = openDialog(title, form('stack', accept, fields, actions));
  return main;
}
