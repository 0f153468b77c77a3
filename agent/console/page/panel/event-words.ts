// What an event says, for a panel's page and for the fleet's history.
import type { Event, Values } from 'messages';
import { label, valueText } from '../data/format';
import { helpLinks, symptomsOfAlert, symptomsOfOutcome } from '../help/links';
import type { Child } from '../ui/dom';
import { icon } from '../ui/icons';
import { badge } from '../ui/parts';

export function headline({ kind, name, value, previous, outcome = 'OK' }: Event): Child {
  if (kind === 'ALERT_RAISED')
    return [badge('warn', icon('warning'), label(name)), helpLinks(symptomsOfAlert(name))];
  if (kind === 'ALERT_CLEARED') return `${label(name)} cleared`;
  if (kind === 'COMMAND') {
    const what = name && name !== 'set' ? label(name) : 'Set';
    const asked = value === undefined || value === true ? '' : ` ${valueText(value)}`;
    const help = name === 'set' && helpLinks(symptomsOfOutcome(outcome, value as Values));
    return [`${what}${asked} `, badge(outcome === 'OK' ? 'good' : 'bad', label(outcome)), help];
  }
  const text = (what: typeof value): string =>
    name === 'link' && typeof what === 'string' ? label(what) : valueText(what);
  return [`${label(name)}: `, previous !== undefined && `${text(previous)} → `, text(value)];
}

export function origin({ user, cause = '' }: Event): string {
  if (user) return `by ${user}`;
  if (/^(schedule|policy):/.test(cause)) return `by ${cause.replace(':', ' ')}`;
  if (cause === 'hold') return 'by a hold';
  return cause.startsWith('command:') ? 'by command' : '';
}
