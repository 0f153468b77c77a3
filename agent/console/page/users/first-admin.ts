// The form that makes the first admin.
import { field } from '../ui/inputs';
import { setUp } from './api';
import { nameInput, ownPassword, requestForm } from './forms';

export const firstAdminWords =
  'Choose your name and password. You become the admin, and can then add colleagues.';

/** `token` comes from the set-up link. A console with no login needs none. */
export function firstAdminForm(verb: string, token?: string): HTMLElement {
  const name = nameInput('username');
  const password = ownPassword('Password');
  return requestForm([field('Name', name), password.fields], verb, () =>
    setUp({ token, user: name.value, password: password.input.value }),
  );
}
