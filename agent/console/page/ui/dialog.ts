// Modal dialogs and passing messages.
import { type Child, div, h } from './dom';
import { icon } from './icons';
import { button } from './parts';

/** The browser traps the focus in it, closes it on Escape and gives the focus back. */
export function openDialog(title: string, body: Child, actions: Child): HTMLDialogElement {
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
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    dialog.close();
    submit();
  };
  const main = h('button', { class: 'button primary' }, verb);
  const actions = div(
    'actions',
    button('Cancel', () => dialog.close()),
    main,
  );
  const dialog = openDialog(title, h('form', { class: 'stack', onsubmit }, fields, actions), []);
  return main;
}

export const toasts = h('div', { class: 'toasts', 'aria-live': 'polite' });

/** Good news fades. Bad news stays until it is dismissed or pushed out. */
export function toast(tone: 'good' | 'bad', ...words: Child[]): void {
  const dismiss = (): void => element.remove();
  const element = div(
    `toast ${tone}`,
    icon(tone === 'good' ? 'check' : 'warning'),
    h('p', {}, words),
    button('Dismiss', dismiss, { icon: 'close', kind: 'quiet', compact: true }),
  );
  toasts.append(element);
  if (toasts.children.length > 3) toasts.firstElementChild?.remove();
  if (tone === 'good') setTimeout(dismiss, 3500);
}
