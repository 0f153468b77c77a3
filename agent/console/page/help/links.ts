// Leads from a symptom that the page shows to its section of the troubleshooting guide.
import type { Result, Values } from 'messages';
import type { Panel } from '../data/fleet';
import { type Child, h } from '../ui/dom';
import { icon } from '../ui/icons';
import { address } from '../view';

/** A heading of docs/guides/troubleshooting.md. */
type Symptom =
  | 'It does not answer'
  | 'It did not come on'
  | 'It will not go off'
  | 'It shows the wrong input'
  | 'No mail came';

/** What a Markdown link calls a heading. */
export const anchorOf = (heading: string): string => heading.toLowerCase().replaceAll(' ', '-');

/** Without `panel`, it is not known what was wanted, so each symptom that may be meant is given. */
export function symptomsOfAlert(alert: string | undefined, panel?: Panel): Symptom[] {
  const wanted = panel?.state?.wanted;
  if (alert === 'UNREACHABLE') return ['It does not answer'];
  if (alert === 'CANNOT_WAKE') return ['It did not come on'];
  if (alert === 'WRONG_POWER') {
    if (!wanted?.power) return ['It did not come on', 'It will not go off'];
    return [wanted.power === 'ON' ? 'It did not come on' : 'It will not go off'];
  }
  const wrongSource = alert === 'WRONG_SETTING' && wanted?.settings?.source?.status === 'DIFFERS';
  return wrongSource || alert === 'NO_SIGNAL' ? ['It shows the wrong input'] : [];
}

export function symptomsOfPanel(panel: Panel): Symptom[] {
  const alerts = panel.condition.kind === 'UNREACHABLE' ? ['UNREACHABLE'] : [];
  return alerts.concat(panel.alerts).flatMap((alert) => symptomsOfAlert(alert, panel));
}

/** Of a command that was to `set` these values. The other outcomes are not the panel's doing. */
export function symptomsOfOutcome(outcome: Result['outcome'], set: Values = {}): Symptom[] {
  if (!['UNREACHABLE', 'REFUSED', 'MISMATCH', 'UNSUPPORTED'].includes(outcome ?? '')) return [];
  if (String(set.power).toLowerCase() === 'on') return ['It did not come on'];
  if (outcome === 'UNREACHABLE') return ['It does not answer'];
  if ('power' in set) return ['It will not go off'];
  return 'source' in set ? ['It shows the wrong input'] : [];
}

/** From a dialog they open a new tab, so that what the dialog holds is not lost. */
export function helpLinks(symptoms: Symptom[]): Child {
  return [...new Set(symptoms)].map((symptom) => {
    const href = address('help', { section: anchorOf(symptom) });
    const onclick = (): unknown => link.closest('dialog') && (link.target = '_blank');
    const link = h('a', { class: 'help-link', href, onclick }, icon('help'), `Help: ${symptom}`);
    return [' ', link];
  });
}
