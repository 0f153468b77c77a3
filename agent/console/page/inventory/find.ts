// Searches a range of addresses step by step, and adds what it finds.
import type { Panel as Row, Result, SearchSteps } from 'messages';
import { json } from '../data/api';
import { resultAt } from '../data/commands';
import type { Site } from '../data/fleet';
import { count, errorText, number, sentence } from '../data/format';
import { type Child, div, fill, h, span } from '../ui/dom';
import { input, select } from '../ui/inputs';
import { badge, busyButton, button, hint, showFaults } from '../ui/parts';
import { toast } from '../ui/toast';
import { areEditable, workDialog } from './dialog';
import { saveEdit } from './edit';
import { addressField, profileOptions } from './fields';

const placeOf = ({ address, monitor_id = 0 }: Row): string =>
  monitor_id !== 1 ? `${address}, monitor ${monitor_id}` : `${address}`;

function aboutFound({ row = {}, model, serial_number }: Result.Found): Child {
  return hint([placeOf(row), model ?? row.profile, serial_number].filter(Boolean).join(' · '));
}

function listedItem(site: Site, found: Result.Found): HTMLElement {
  const id = found.row?.id ?? '';
  const name = h('strong', {}, site.panels.get(id)?.name ?? id);
  return h('li', {}, span('pick'), div('about', name, aboutFound(found)), badge('plain', 'Listed'));
}

/** Its controls change `row`, and put it into `chosen` or take it out. */
function newItem(site: Site, found: Result.Found, chosen: Set<Row>): HTMLElement {
  const { row = {}, model, serial_number, other_profiles } = found;
  const place = placeOf(row);
  const usualName = `${model ?? 'Panel'} ${serial_number ?? place}`;
  row.name = usualName;
  chosen.add(row);
  const box = h('input', {
    type: 'checkbox',
    checked: true,
    'aria-label': `Add ${place}`,
    onchange: () => chosen[box.checked ? 'add' : 'delete'](row),
  });
  const name = input('', (text) => (row.name = text.trim() || usualName), {
    placeholder: usualName,
    'aria-label': `Name of ${place}`,
  });
  const fitting = profileOptions(site, [row.profile ?? '', ...(other_profiles ?? [])]);
  const otherModels = other_profiles && [
    hint('Its answers fit several models. The first is a guess.'),
    select(fitting, row.profile ?? '', (profile) => (row.profile = profile), {
      'aria-label': `Model of ${place}`,
    }),
  ];
  return h('li', {}, box, div('about', name, aboutFound(found), otherModels));
}

export function openFindDialog(site: Site): void {
  if (!areEditable([site])) return;
  let range = '';
  let stopping = false;
  const seen = new Set<string>();
  const chosen = new Set<Row>();
  const bar = h('progress', { hidden: true, 'aria-label': 'Progress' });
  const summary = h('p', { role: 'status' });
  const list = h('ul', { class: 'found', onchange: () => draw() });

  const draw = (): void => {
    fill(add, `Add ${count(chosen.size, 'panel')}`);
    add.hidden = chosen.size === 0;
    dialog.main.classList.toggle('primary', add.hidden);
  };
  const show = (found: Result.Found): void => {
    const place = placeOf(found.row ?? {});
    if (seen.has(place)) return;
    seen.add(place);
    list.append(found.row?.id ? listedItem(site, found) : newItem(site, found, chosen));
    draw();
  };
  const search = async (): Promise<void> => {
    const { steps = [] } = await json<SearchSteps>('inventory/search', { parameters: { range } });
    const total = steps.flatMap(({ addresses = [] }) => addresses).length;
    let [asked, answered] = [0, 0];
    const tell = (verb: string): void => {
      Object.assign(bar, { hidden: false, max: total, value: asked });
      const addresses = `${number(asked)} of ${number(total)} ${total > 1 ? 'addresses' : 'address'}`;
      fill(summary, `${verb}: ${addresses} asked, ${count(answered, 'panel')} found.`);
    };
    for (const step of steps) {
      if (stopping || !dialog.element.open) return tell('Stopped');
      tell('Searching');
      const { outcome, detail, found = [] } = await resultAt(site.name, { find_panels: step });
      if (outcome !== 'OK') {
        tell('Stopped');
        throw new Error(detail);
      }
      found.forEach(show);
      // A step of one address explains any silence, which matters only if that is the whole search.
      const noted = total === 1 || step.addresses?.length !== 1;
      if (detail && noted) dialog.notes.append(hint(sentence(detail)));
      asked += step.addresses?.length ?? 0;
      answered += found.length;
    }
    tell('Done');
    const advice = 'A panel answers only while it is on, with network control on in its menu.';
    if (answered === 0) dialog.notes.append(hint(advice));
  };
  const start = async (): Promise<void> => {
    stopping = stop.hidden = stop.disabled = false;
    fill(dialog.notes);
    await search().catch((error) => showFaults(dialog.notes, 'Cannot search.', errorText(error)));
    stop.hidden = true;
  };
  const store = async (): Promise<void> => {
    stopping = true;
    const fault = await saveEdit(site, { put_panels: [...chosen] });
    if (dialog.finish(fault)) toast('good', `${count(chosen.size, 'panel')} added.`);
  };

  const stop = button('Stop', () => (stopping = stop.disabled = true));
  const add = busyButton('Add', store, { kind: 'primary' });
  stop.hidden = add.hidden = true;
  const help = 'A range, a subnet such as 192.168.1.0/24, or several with commas between.';
  const dialog = workDialog(
    `Find panels at ${site.name}`,
    [
      h('p', {}, 'Asks each address whether it is a panel. Nothing is switched or changed.'),
      addressField(site, ['Addresses', '192.168.1.1-254', help], '', (text) => (range = text)),
      div('stack tight', bar, summary, list),
    ],
    'Search',
    start,
    stop,
  );
  dialog.main.after(add);
}
