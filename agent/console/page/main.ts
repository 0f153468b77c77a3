// Shows the login or the console, whichever the session calls for.
import type { Session } from 'messages';
import { sessionChanged } from './data/api';
import { loginPage, setupPage } from './login';
import { shell } from './shell';
import { div, fill } from './ui/dom';
import { loading } from './ui/parts';
import { startTheme } from './ui/theme';
import { newestOnly } from './ui/timing';
import { session, setupState } from './users/api';

const nextSignal = newestOnly(new AbortController().signal);

function show(current: Session): void {
  const signal = nextSignal();
  if (current.role) shell(current, signal);
  else loginPage();
}

/** The token, if the address is a set-up link. */
function setupToken(): string | undefined {
  return location.hash.match(/^#\/setup\?token=(.*)/)?.[1];
}

async function showFirstPage(): Promise<void> {
  const token = setupToken();
  if (token === undefined || (await setupState()).has_admin) return show(await session());
  nextSignal();
  setupPage(token);
}

function begin(): void {
  showFirstPage().catch(() => {
    fill(document.body, div('centred', loading('Waiting for the console…')));
    setTimeout(begin, 2000);
  });
}

startTheme();

addEventListener(sessionChanged, (event) => show((event as CustomEvent<Session>).detail));
addEventListener('hashchange', () => setupToken() !== undefined && begin());
begin();
