// The forms that take names and passwords.
import { errorText } from '../data/format';
import { openDialog } from '../ui/dialog';
import { type Child, div, fill, form, h } from '../ui/dom';
import { field } from '../ui/inputs';
import { banner, busy, button } from '../ui/parts';

export function nameInput(autocomplete: 'username' | 'off'): HTMLInputElement {
  return h('input', { autocomplete, autocapitalize: 'none', spellcheck: 'false', required: true });
}

export function passwordInput(kind: 'current' | 'new'): HTMLInputElement {
  const minlength = kind === 'new' && 8;
  const autocomplete = `${kind}-password`;
  return h('input', { type: 'password', autocomplete, minlength, required: true });
}

/** For one's own password, which is asked twice, since a slip would lock its owner out. */
export function ownPassword(name: string): { fields: Child; input: HTMLInputElement } {
  const [input, again] = [passwordInput('new'), passwordInput('new')];
  const compare = (): void =>
    again.setCustomValidity(again.value === input.value ? '' : 'The two passwords differ.');
  for (const each of [input, again]) each.addEventListener('input', compare);
  return {
    input,
    fields: [field(name, input, 'At least 8 characters'), field('Once more', again)],
  };
}

/** A form that keeps what was typed, and shows why, if `submit` fails. */
export function requestForm(
  fields: Child,
  verb: string,
  submit: () => Promise<unknown>,
  cancel?: Child,
): HTMLElement {
  const main = h('button', { class: 'button primary' }, verb);
  const problem = h('div', { role: 'alert' });
  const send = (): Promise<unknown> => {
    fill(problem);
    return submit().catch((error) => fill(problem, banner('bad', errorText(error))));
  };
  const actions = div('actions', cancel, main);
  return form('stack credentials', () => busy(main, send), fields, problem, actions);
}

/** The same in a dialog, which closes on success. */
export function requestDialog(
  title: string,
  fields: Child,
  verb: string,
  submit: () => Promise<unknown>,
): void {
  const close = (): void => dialog.close();
  const body = requestForm(fields, verb, () => submit().then(close), button('Cancel', close));
  const dialog = openDialog(title, body);
}
