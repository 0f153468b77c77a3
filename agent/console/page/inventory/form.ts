// Adds or edits one panel, and tests its address first.
import type { Panel as Row, Result } from 'messages';
import { resultAt } from '../data/commands';
import type { Panel, Site } from '../data/fleet';
import { label, sentence } from '../data/format';
import { naturalOrder } from '../data/order';
import { helpLinks } from '../help/links';
import { type Child, div, fill, h } from '../ui/dom';
import { field, input, select } from '../ui/inputs';
import { banner, busy, button, hint, showFaults } from '../ui/parts';
import { toast } from '../ui/toast';
import { areEditable, workDialog } from './dialog';
import { rowOf, saveEdit } from './edit';
import { addressField, baudField, profileOptions, typedTags } from './fields';

const connectionOf = ({ address, profile, monitor_id, baud }: Row): string =>
  JSON.stringify([address, profile, monitor_id, baud]);

/** In a fixed order, which a map's JSON does not have. */
const contentOf = (row: Row): string =>
  JSON.stringify([{ ...row, labels: undefined }, Object.entries(row.labels ?? {}).sort()]);

/** One for each further column of the site's sheet. */
function columnFields(site: Site, row: Row): Child {
  const used = [...site.panels.values()].flatMap(({ info }) => Object.keys(info.labels ?? {}));
  const cells = new Map(Object.entries(row.labels ?? {}));
  return [...new Set(used)].sort(naturalOrder).map((header) => {
    const take = (text: string): void => {
      if (text.trim()) cells.set(header, text.trim());
      else cells.delete(header);
      row.labels = Object.fromEntries(cells);
    };
    return field(label(header), input(cells.get(header), take));
  });
}

// Messages leave out a monitor id of 0, which the form would take for "any".
const editableRow = (panel: Panel): Row => ({ monitor_id: 0, ...rowOf(panel) });

function rareFields(site: Site, row: Row): Child {
  const text = (key: 'mac' | 'wake_address', placeholder: string): HTMLElement =>
    input(row[key], (typed) => (row[key] = typed.trim() || undefined), { placeholder });
  const monitorId = input(
    String(row.monitor_id ?? ''),
    (typed) => (row.monitor_id = typed ? Number(typed) : undefined),
    { type: 'number', min: 0, max: 255, placeholder: 'Any' },
  );
  return h(
    'details',
    {},
    h('summary', {}, 'More'),
    div(
      'fields',
      field('Monitor ID', monitorId, 'Tells apart the panels of a chain.'),
      baudField(row.baud, (baud) => (row.baud = baud)),
      field('MAC address', text('mac', '02:00:5e:10:00:01'), 'For Wake-on-LAN.'),
      field('Wake address', text('wake_address', 'The usual one'), 'Where Wake-on-LAN goes.'),
      columnFields(site, row),
    ),
  );
}

function mainFields(site: Site, row: Row): Child {
  const name = input(row.name, (text) => (row.name = text.trim()), {
    required: !row.id,
    pattern: '.*\\S.*',
    placeholder: row.id ?? 'Shop window',
  });
  const profile = select(
    [['', 'Ask the panel'], ...profileOptions(site)],
    row.profile ?? '',
    (chosen) => (row.profile = chosen || undefined),
  );
  const tags = input(row.tags?.join(', '), (text) => (row.tags = typedTags(text)), {
    placeholder: 'Berlin, Window',
  });
  return [
    field('Name', name, row.id && `Its id stays ${row.id}, so it keeps its history and schedule.`),
    addressField(
      site,
      ['Address', '192.168.1.50', "The IP address in the panel's network menu."],
      row.address,
      (text) => (row.address = text),
    ),
    field('Model', profile),
    field('Tags', tags, 'With commas between. Schedules choose their panels by tag.'),
  ];
}

/** The panel that answers at the row's address, or why none does. */
async function testAddress(site: Site, row: Row): Promise<Result.Found | string> {
  const { address = '', profile, monitor_id, baud } = row;
  const search = { addresses: [address], profile, monitor_id, baud };
  const { outcome, detail, found = [] } = await resultAt(site.name, { find_panels: search });
  if (outcome !== 'OK') return detail ?? 'The test failed.';
  const free = found.find((each) => !each.row?.id || each.row.id === row.id);
  if (free) return free;
  const owner = site.panels.get(found[0]?.row?.id ?? '');
  if (owner) return `The panel at ${address} is already in the list, as ${owner.name}.`;
  const advice = 'Check that it is on, with network control on in its menu.';
  return `No panel answers at ${address}. ${sentence(detail ?? advice)}`;
}

function foundBanner({ row, model, serial_number, other_profiles = [] }: Result.Found): Child {
  const about = [model, serial_number && `serial number ${serial_number}`, row?.profile];
  const otherModels =
    other_profiles.length > 0 && ` It may as well be ${other_profiles.join(' or ')}.`;
  return banner('good', 'It answers.', `${about.filter(Boolean).join(', ')}.`, otherModels);
}

/** Without `panel`, it adds one. */
export function openPanelForm(site: Site, panel?: Panel): void {
  if (!areEditable([site])) return;
  const opened: Row = panel ? editableRow(panel) : {};
  const row = structuredClone(opened);
  let passed: { asked: string; found: Result.Found } | undefined;

  const store = async (complete: Row): Promise<void> => {
    if (panel && site.panels.get(panel.id) !== panel) {
      return void dialog.finish('Someone has removed this panel meanwhile.');
    }
    if (panel && contentOf(editableRow(panel)) !== contentOf(opened)) {
      return void dialog.finish(
        'Someone has changed this panel meanwhile. Open it again to see how.',
      );
    }
    const fault = await saveEdit(site, { put_panels: [complete] });
    if (dialog.finish(fault)) toast('good', `${row.name || row.id} ${panel ? 'saved' : 'added'}.`);
  };
  const test = async (): Promise<Result.Found | undefined> => {
    fill(dialog.notes, hint(`Asking ${row.address}…`));
    const asked = connectionOf(row);
    const found = await testAddress(site, row);
    if (asked !== connectionOf(row)) return void fill(dialog.notes);
    anyway.hidden = typeof found !== 'string';
    if (typeof found === 'string') {
      return void fill(
        dialog.notes,
        banner('warn', 'The test failed.', sentence(found), helpLinks(['It does not answer'])),
      );
    }
    passed = { asked, found };
    fill(dialog.notes, foundBanner(found));
    return found;
  };
  const save = async (): Promise<void> => {
    if (panel && connectionOf(row) === connectionOf(opened)) return store(row);
    const found = passed?.asked === connectionOf(row) ? passed.found : await test();
    if (!found || !dialog.element.open) return;
    if (!row.profile && found.other_profiles) {
      return dialog.notes.append(hint('Choose its model above, and save again.'));
    }
    const { profile, address, monitor_id, mac } = found.row ?? {};
    await store({
      ...row,
      address,
      profile: row.profile ?? profile,
      monitor_id: row.monitor_id ?? monitor_id,
      mac: row.mac ?? mac,
    });
  };
  const saveUntested = async (): Promise<void> => {
    if (row.profile) return store(row);
    showFaults(dialog.notes, 'Choose its model.', 'The panel cannot be asked for it.');
  };

  const anyway = button(
    'Save anyway',
    () => anyway.form?.reportValidity() && busy(anyway, saveUntested),
  );
  const tester = button('Test', () =>
    row.address ? busy(tester, test) : tester.form?.reportValidity(),
  );
  anyway.hidden = true;
  const dialog = workDialog(
    panel ? `Edit ${panel.name}` : `Add a panel to ${site.name}`,
    [mainFields(site, row), rareFields(site, row)],
    'Save',
    save,
    tester,
    anyway,
  );
}
