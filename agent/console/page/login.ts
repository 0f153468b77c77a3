import type { Session } from 'messages';
import { signIn } from './data/api';
import { errorText } from './data/format';
import { fill, h } from './ui/dom';
import { field } from './ui/inputs';
import { busy, hint, banner } from './ui/parts';

export function loginPage(onSignedIn: (session: Session) => void): void {
  const user = h('input', { autocomplete: 'username', autocapitalize: 'none', required: true });
  const password = h('input', {
    type: 'password',
    autocomplete: 'current-password',
    required: true,
  });
  const submit = h('button', { class: 'button primary' }, 'Sign in');
  const problem = h('div', { role: 'alert' });

  const attempt = async (): Promise<void> => {
    fill(problem);
    try {
      onSignedIn(await signIn(user.value, password.value));
    } catch (error) {
      fill(problem, banner('bad', errorText(error)));
      password.select();
    }
  };
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    void busy(submit, attempt);
  };

  const form = h(
    'form',
    { class: 'card login', onsubmit },
    h('img', { src: 'icon.svg', alt: '', width: 44, height: 44 }),
    h('div', {}, h('h1', {}, 'Sign in to Panelfleet'), hint('Every screen, on one page.')),
    field('Name', user),
    field('Password', password),
    problem,
    submit,
  );
  document.title = 'Sign in · Panelfleet';
  fill(document.body, h('main', { class: 'centred' }, form));
  user.focus();
}
