// The ways to add panels, and the first page, which leads through them to a first schedule.
import type { Fleet, Site } from '../data/fleet';
import { formDialog } from '../ui/dialog';
import { type Child, div, h, span } from '../ui/dom';
import { icon, type IconName } from '../ui/icons';
import { field, type Option, select } from '../ui/inputs';
import { banner, button, hint } from '../ui/parts';
import { address } from '../view';
import { obstacle } from './edit';
import { openFindDialog } from './find';
import { openPanelForm } from './form';
import { openImportDialog } from './import';

const dismissedKey = 'panelfleet-no-first-schedule';

interface Way {
  name: string;
  icon: IconName;
  words: string;
  open(site: Site): void;
}

const ways: Way[] = [
  {
    name: 'Import',
    icon: 'upload',
    words: 'You have a list in Excel or as CSV. You see what it holds before anything is saved.',
    open: openImportDialog,
  },
  {
    name: 'Find panels',
    icon: 'search',
    words: 'You know which network they are in. Each address in it is asked.',
    open: openFindDialog,
  },
  {
    name: 'Add panel',
    icon: 'plus',
    words: 'You know the address of one. It is tested, and the panel tells its model.',
    open: (site) => openPanelForm(site),
  },
];

/** Asks which site is meant, if there is a choice. */
function atSite(sites: Site[], title: string, then: (site: Site) => void): void {
  let site = sites.find((each) => !obstacle(each)) ?? sites[0];
  if (!site) return;
  if (sites.length === 1) return then(site);
  const options = sites.map(({ name }): Option => [name, name]);
  const choose = (name: string): unknown => (site = sites.find((each) => each.name === name));
  const chooser = field('Site', select(options, site.name, choose));
  formDialog(title, chooser, 'Continue', () => site && then(site));
}

function exportSheet({ name }: Site): void {
  const href = `api/inventory/export?${new URLSearchParams({ site: name })}`;
  h('a', { href, download: true }).click();
}

/** `sites` gives those that the user is looking at. */
export function inventoryButtons(sites: () => Site[]): Child {
  return [
    button('Export', () => atSite(sites(), 'Export', exportSheet), { icon: 'download' }),
    ways.map(({ name, icon, open }) => button(name, () => atSite(sites(), name, open), { icon })),
  ];
}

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
  const obstacles = fleet.sites.map(obstacle);
  return [
    steps(0),
    h('h2', {}, 'No panels yet. How would you like to add them?'),
    obstacles.every(Boolean) && banner('note', '', obstacles[0] ?? ''),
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
    fleet.sites.every((site) => site.schedules.size === 0 && !obstacle(site)) &&
    !localStorage.getItem(dismissedKey);
  const step =
    fleet.panels.length === 0 ? addingStep(fleet) : needsSchedule && schedulingStep(redraw);
  return step && h('section', { class: 'card first-steps', 'aria-label': 'First steps' }, step);
}
