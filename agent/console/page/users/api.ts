// The routes that manage users.
import type { Account, Accounts, FirstAdmin, PasswordChange, Session, SetupState } from 'messages';
import { json } from '../data/api';

/** Dispatched on `window`, with the `Session` as its detail, when the user gets a new one. */
export const signedIn = 'panelfleet:signed-in';

function announce(session: Session): void {
  dispatchEvent(new CustomEvent(signedIn, { detail: session }));
}

export const list = (): Promise<Accounts> => json('users');
export const add = (body: Account): Promise<Accounts> => json('users', { body });
export const edit = (body: Account): Promise<Accounts> => json('users', { method: 'PUT', body });
export const setupState = (): Promise<SetupState> => json('setup');

export function remove(user: string): Promise<Accounts> {
  return json('users', { method: 'DELETE', parameters: { user } });
}

export async function changePassword(body: PasswordChange): Promise<void> {
  announce(await json('password', { body }));
}

export async function setUp(body: FirstAdmin): Promise<void> {
  const session = await json<Session>('setup', { body });
  if (body.token) history.replaceState(null, '', '#/fleet');
  announce(session);
}
