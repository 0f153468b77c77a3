// Shows the login or the console, whichever the session calls for.
import type { Session } from 'messages';
import * as api from './data/api';
import { loginPage } from './login';
import { shell } from './shell';
import { div, fill } from './ui/dom';
import { loading } from './ui/parts';
import { startTheme } from './ui/theme';
import { newestOnly } from './ui/timing';

const nextSignal = newestOnly(new AbortController().signal);

function show(session: Session): void {
  const signal = nextSignal();
  if (session.role) shell(session, signal);
  else loginPage(show);
}

function begin(): void {
  api.session().then(show, () => {
    fill(document.body, div('centred', loading('Waiting for the console…')));
    setTimeout(begin, 2000);
  });
}

startTheme();
addEventListener(api.signedOut, () => show({}));
begin();
