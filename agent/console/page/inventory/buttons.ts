// The ways to add panels to a site, and to export them.
import type { Site } from '../data/fleet';
import { namesOf } from '../data/format';
import { formDialog } from '../ui/dialog';
import { type Child, h } from '../ui/dom';
import type { IconName } from '../ui/icons';
import { asOptions, field, select } from '../ui/inputs';
import { button } from '../ui/parts';
import { whyNotEditable } from './edit';
import { openFindDialog } from './find';
import { openPanelForm } from './form';
import { openImportDialog } from './import';

export interface Way {
  name: string;
  icon: IconName;
  words: string;
  open(site: Site): void;
}

export const ways: Way[] = [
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
export function atSite(sites: Site[], title: string, then: (site: Site) => void): void {
  let site = sites.find((each) => !whyNotEditable(each)) ?? sites[0];
  if (!site) return;
  if (sites.length === 1) return then(site);
  const options = asOptions(namesOf(sites));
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
