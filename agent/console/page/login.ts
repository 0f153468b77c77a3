// The pages before the console: the login, and the set-up of the first admin.
import { type Child, div, fill, h } from './ui/dom';
import { field } from './ui/inputs';
import { banner, hint } from './ui/parts';
import { setupState, signIn } from './users/api';
import { firstAdminForm, firstAdminWords } from './users/first-admin';
import { nameInput, passwordInput, requestForm } from './users/forms';

function showCard(title: string, heading: string, words: string, ...content: Child[]): void {
  const card = div(
    'card login',
    h('img', { src: 'icon.svg', alt: '', width: 44, height: 44 }),
    h('div', {}, h('h1', {}, heading), hint(words)),
    content,
  );
  document.title = `${title} · Panelfleet`;
  fill(document.body, h('main', { class: 'centred' }, card));
  card.querySelector('input')?.focus();
}

export function loginPage(): void {
  const user = nameInput('username');
  const password = passwordInput('current');
  const form = requestForm([field('Name', user), field('Password', password)], 'Sign in', () =>
    signIn(user.value, password.value).finally(() => password.select()),
  );
  showCard('Sign in', 'Sign in to Panelfleet', 'Every screen, on one page.', form);

  const words =
    'To make the first, open the set-up link that Panelfleet printed when it started. It is also in a file on its machine, whose name ends in “.setup-link”.';
  setupState().then(
    ({ has_users }) => has_users || form.before(banner('note', 'There are no users yet.', words)),
    () => undefined, // Signing in will name the fault.
  );
}

export function setupPage(token: string): void {
  showCard(
    'Set up',
    'Welcome to Panelfleet',
    firstAdminWords,
    firstAdminForm('Create admin', token),
  );
}
