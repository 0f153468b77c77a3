// The card that leads a new fleet to its first panels and its first schedule.
import type { Fleet } from '../data/fleet';
import { type Child, div, h, span } from '../ui/dom';
import { icon } from '../ui/icons';
import { banner, button, hint } from '../ui/parts';
import { address } from '../view';
import { atSite, type Way, ways } from './buttons';
import { whyNotEditable } from './edit';

const dismissedKey = 'panelfleet-no-first-schedule';

function steps(current: number): Child {
  const step = (name: string, i: number): Child =>
    h(
      'li',
      { 'aria-current': i === current && 'step' },
      span('number', i < current ? icon('check') : String(i + 1)),
      name,
    );
  return h('ol', { class: 'steps' }, ['Add your panels', 'Set their hours'].map(step));
}

function addingStep(fleet: Fleet): Child {
  const choice = ({ name, icon: picture, words, open }: Way): Child =>
    h(
      'button',
      { class: 'way', 'aria-label': name, onclick: () => atSite(fleet.sites, name, open) },
      span('emblem', icon(picture)),
      h('strong', {}, name),
      span('hint', words),
    );
  const reasons = fleet.sites.map(whyNotEditable);
  return [
    steps(0),
    h('h2', {}, 'No panels yet. How would you like to add them?'),
    reasons.every(Boolean) && banner('note', '', reasons[0] ?? ''),
    div('ways', ways.map(choice)),
  ];
}

function schedulingStep(redraw: () => void): Child {
  const dismiss = (): void => {
    localStorage.setItem(dismissedKey, 'yes');
    redraw();
  };
  return [
    steps(1),
    div(
      'next',
      hint('A schedule switches the panels on and off, also while this page is closed.'),
      div(
        'actions',
        button('Not now', dismiss, { kind: 'quiet' }),
        h('a', { class: 'button primary', href: address('schedule') }, 'Make a first schedule'),
      ),
    ),
  ];
}

/** The step that a new fleet has come to, if it is still new. */
export function firstSteps(fleet: Fleet, redraw: () => void): Child {
  if (!fleet.live || fleet.sites.length === 0) return undefined;
  const needsSchedule =
    fleet.sites.every((site) => site.schedules.size === 0 && !whyNotEditable(site)) &&
    !localStorage.getItem(dismissedKey);
  const step =
    fleet.panels.length === 0 ? addingStep(fleet) : needsSchedule && schedulingStep(redraw);
  return step && h('section', { class: 'card first-steps', 'aria-label': 'First steps' }, step);
}
