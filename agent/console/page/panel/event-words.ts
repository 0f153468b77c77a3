// What an event says, for a panel's page and for the fleet's history.
import type { Event, Values } from 'messages';
import { label, sentence, valueText } from '../data/format';
import { helpLinks, symptomsOfAlert, symptomsOfOutcome } from '../help/links';
import type { Child } from '../ui/dom';
import { icon } from '../ui/icons';
import { badge, hint } from '../ui/parts';

export function headline({ kind, name, value, previous, outcome = 'OK' }: Event): Child {
  if (kind === 'ALERT_RAISED') return badge('warn', icon('warning'), label(name));
  if (kind === 'ALERT_CLEARED') return `${label(name)} cleared`;
  if (kind === 'COMMAND') {
    const what = name && name !== 'set' ? label(name) : 'Set';
    const asked = value === undefined || value === true ? '' : ` ${valueText(value)}`;

    return [`${what}${asked} `, badge(outcome === 'OK' ? 'good' : 'bad', label(outcome))];
  }
  const text = (what: typeof value): string =>
    name === 'link' && typeof what === 'string' ? label(what) : valueText(what);
  return [`${label(name)}: `, previous !== undefined && `${text(previous)} → `, text(value)];
}

export function detailLine({ kind, name, value, outcome, detail = '' }: Event): Child {
  const failures = name === 'set' ? symptomsOfOutcome(outcome, value as Values) : [];
  const symptoms = kind === 'ALERT_RAISED' ? symptomsOfAlert(name) : failures;
  return (detail || symptoms.length > 0) && hint(sentence(detail), helpLinks(symptoms));
}

export function origin({ user, cause = '' }: Event): string {
  if (user) return `by ${user}`;
  if (/^(schedule|policy):/.test(cause)) return `by ${cause.replace(':', ' ')}`;
  if (cause === 'hold') return 'by a hold';
  return cause.startsWith('command:') ? 'by command' : '';
}
