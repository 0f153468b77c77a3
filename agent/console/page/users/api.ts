// The routes of sessions and users.
import type { Account, Accounts, FirstAdmin, PasswordChange, Session, SetupState } from 'messages';
import { announceSession, json } from '../data/api';

export const session = (): Promise<Session> => json('session');
export const list = (): Promise<Accounts> => json('users');
export const add = (body: Account): Promise<Accounts> => json('users', { body });
export const edit = (body: Account): Promise<Accounts> => json('users', { method: 'PUT', body });
export const setupState = (): Promise<SetupState> => json('setup');

export function remove(user: string): Promise<Accounts> {
  return json('users', { method: 'DELETE', parameters: { user } });
}

export async function signIn(user: string, password: string): Promise<void> {
  announceSession(await json('session', { body: { user, password } }));
}

export async function signOut(): Promise<void> {
  await json('session', { method: 'DELETE' });
  announceSession({});
}

export async function changePassword(body: PasswordChange): Promise<void> {
  announceSession(await json('password', { body }));
}

export async function setUp(body: FirstAdmin): Promise<void> {
  const created = await json<Session>('setup', { body });
  if (body.token) history.replaceState(null, '', '#/fleet');
  announceSession(created);
}
