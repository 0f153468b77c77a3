// Who may sign in. An admin manages everyone here, and others their own password.
import type { Account, Accounts, Session } from 'messages';
import { errorText, label } from '../data/format';
import { confirm } from '../ui/dialog';
import { div, fill, h } from '../ui/dom';
import { field, type Option, select } from '../ui/inputs';
import {
  badge,
  banner,
  button,
  card,
  facts,
  hint,
  iconButton,
  loading,
  pageHeader,
} from '../ui/parts';
import { toast, toastError } from '../ui/toast';
import type { Context } from '../view';
import * as api from './api';
import { firstAdminForm, firstAdminWords } from './first-admin';
import { nameInput, ownPassword, passwordInput, requestDialog } from './forms';

type Role = NonNullable<Account['role']>;
type Show = (accounts: Accounts) => void;

const roles: [Role, string][] = [
  ['VIEWER', 'Sees everything and changes nothing.'],
  ['OPERATOR', 'Also switches panels, and edits them and their schedules.'],
  ['ADMIN', 'Also manages users.'],
];
const roleOptions = roles.map(([role]): Option => [role, label(role)]);

function addUser(show: Show): void {
  const name = nameInput('off');
  const password = passwordInput('new');
  const meaning = hint(roles[0]?.[1]);
  const role = select(roleOptions, 'VIEWER', () => fill(meaning, roles[role.selectedIndex]?.[1]));
  const fields = [
    field('Name', name, 'Or an e-mail address'),
    field('Password', password, 'At least 8 characters. They can change it after signing in.'),
    div('stack tight', field('Role', role), meaning),
  ];
  requestDialog('Add a user', fields, 'Add', async () => {
    show(await api.add({ user: name.value, role: role.value as Role, password: password.value }));
    toast('good', `Added ${name.value}.`);
  });
}

function setPassword(user: string): void {
  const password = passwordInput('new');
  const fields = field('New password', password, 'At least 8 characters. This signs them out.');
  requestDialog(`Set the password of ${user}`, fields, 'Save', async () => {
    await api.edit({ user, password: password.value });
    toast('good', `${user} has a new password.`);
  });
}

function changeOwnPassword(): void {
  const current = passwordInput('current');
  const next = ownPassword('New password');
  const fields = [field('Current password', current), next.fields];
  requestDialog('Change your password', fields, 'Save', async () => {
    await api.changePassword({ current_password: current.value, new_password: next.input.value });
    toast('good', 'Your password is changed, and you are signed out everywhere else.');
  });
}

function userRow(
  { user = '', role = 'VIEWER' }: Account,
  own: boolean,
  last: boolean,
  show: Show,
): HTMLElement {
  const attempt = (request: Promise<Accounts>, done: string): Promise<void> =>
    request.then(
      (accounts) => {
        show(accounts);
        toast('good', done);
      },
      (error) => {
        choice.value = role;
        toastError(error);
      },
    );
  const setRole = async (next: string): Promise<void> => {
    const words = 'You will be signed out, and only another admin can undo this.';
    if (own && !(await confirm('Stop being an admin?', words, 'Change role'))) choice.value = role;
    else
      await attempt(api.edit({ user, role: next as Role }), `${user} has the role ${label(next)}.`);
  };
  const remove = async (): Promise<void> => {
    const words = `${own ? 'You' : 'They'} will be signed out at once. The history keeps the name.`;
    if (!(await confirm(`Remove ${user}?`, words, 'Remove'))) return;
    await attempt(api.remove(user), `Removed ${user}.`);
  };
  const choice = select(roleOptions, role, setRole, {
    'aria-label': `Role of ${user}`,
    disabled: last,
  });
  return h(
    'li',
    { 'aria-label': user },
    div(
      'user',
      h('strong', {}, user),
      own && badge('note', 'You'),
      last && badge('plain', 'The only admin'),
    ),
    choice,
    div(
      'actions',
      own
        ? button('Change password', changeOwnPassword)
        : button('Set password', () => setPassword(user)),
      !last && iconButton(`Remove ${user}`, 'trash', remove),
    ),
  );
}

function adminPage(session: Session): HTMLElement {
  const list = div('card', loading());
  const show: Show = ({ users = [] }) => {
    const admins = users.filter(({ role }) => role === 'ADMIN');
    const isLast = (account: Account): boolean => admins.length === 1 && admins[0] === account;
    const rows = users.map((each) => userRow(each, each.user === session.user, isLast(each), show));
    fill(list, h('ul', { class: 'users', 'aria-label': 'Users' }, rows));
  };
  api.list().then(show, (error) => fill(list, banner('bad', errorText(error))));
  const add = button('Add user', () => addUser(show), { icon: 'plus', kind: 'primary' });
  return div(
    'page narrow',
    pageHeader('Users', 'Who may sign in', add),
    list,
    card('Roles', facts(roles.map(([role, words]) => [label(role), words]))),
  );
}

function ownAccountPage({ user, role = 'VIEWER' }: Session): HTMLElement {
  const notice = div('banners');
  const words =
    'To become the first, open the set-up link that the console printed when it started.';
  api.setupState().then(
    ({ has_admin }) => fill(notice, !has_admin && banner('note', 'There is no admin yet.', words)),
    (error) => fill(notice, banner('bad', errorText(error))),
  );
  const details = facts([
    ['Name', user],
    ['Role', label(role)],
  ]);
  return div(
    'page narrow',
    pageHeader('Users', 'An admin adds users and changes roles'),
    notice,
    card('Your account', details, button('Change password', changeOwnPassword)),
  );
}

function loginsOffPage(): HTMLElement {
  return div(
    'page narrow',
    pageHeader('Users', 'Anyone on this machine can use the console without signing in'),
    card('Logins are off', [hint(firstAdminWords), firstAdminForm('Turn logins on')]),
  );
}

export function usersView({ session }: Context): HTMLElement {
  if (!session.login_required) return loginsOffPage();
  return session.role === 'ADMIN' ? adminPage(session) : ownAccountPage(session);
}
