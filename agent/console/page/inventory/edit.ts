// The one way in which the page changes an inventory.
import type { Command, Panel as Row } from 'messages';
import { resultAt } from '../data/commands';
import type { Panel, Site } from '../data/fleet';
import { sentence } from '../data/format';
import { ask } from '../ui/dialog';
import { h } from '../ui/dom';

export type Edit = Pick<Command, 'put_panels' | 'delete_panels' | 'inventory_version'>;

/** Why `site` would not take an edit or a search now, with the remedy. */
export function whyNotEditable({ name, current, health }: Site): string | undefined {
  if (!current) return `The agent of ${name} is offline. Try again once it is back.`;
  if (health?.inventory_editable) return undefined;
  return health?.inventory_version
    ? `The panels of ${name} are kept in a file on ${health.host ?? 'its machine'}. To change ` +
        'them here, put “inventory_editable: true” into the config of its agent and restart it.'
    : `The agent of ${name} is too old for this: it runs ${health?.version ?? 'an unknown version'}. ` +
        'Upgrade it and set “inventory_editable: true”, or edit its inventory file.';
}

/** A copy that may be changed and sent back. */
export function rowOf({ info }: Panel): Row {
  return { ...structuredClone(info), site: undefined };
}

/** The result can overtake the fleet's stream, and the next edit needs the new version. */
function untilSeen(site: Site, version: string | undefined): Promise<void> {
  const done = new AbortController();
  return new Promise<void>((resolve) => {
    setTimeout(resolve, 10_000);
    site.fleet.watch(done.signal, () => site.health?.inventory_version !== version && resolve());
  }).then(() => done.abort());
}

async function savePart(site: Site, edit: Edit): Promise<string | undefined> {
  const blocked = whyNotEditable(site);
  if (blocked) return blocked;
  const before = site.health?.inventory_version;
  const command = { inventory_version: before, ...edit };
  let result = await resultAt(site.name, command);
  if (result.can_force) {
    const words = h(
      'p',
      {},
      `The panels of ${site.name} are kept in a workbook, which cannot be written back whole. Its ` +
        'table can be copied to a CSV file beside it, which then takes this change and all later ' +
        'ones. The workbook stays as it is, and is no longer read.',
    );
    if (!(await ask('Go on from a CSV file?', words, 'Go on from a CSV', 'primary'))) {
      return 'The workbook stays as it is.';
    }
    result = await resultAt(site.name, { ...command, force: true });
  }
  if (result.outcome !== 'OK') return result.detail ?? 'The agent gave no reason.';
  if (result.effect?.changes) await untilSeen(site, before);
  return undefined;
}

/** A command holds 256 KiB, which is about a thousand rows. Removals go first, to make room. */
function inParts({ put_panels = [], delete_panels = [], inventory_version }: Edit): Edit[] {
  const largest = 240_000;
  const parts: Edit[] = [];
  let room = 0;
  for (const item of [...delete_panels, ...put_panels]) {
    const size = new TextEncoder().encode(JSON.stringify(item)).length + 1;
    if (size > room) {
      const version = parts.length === 0 && inventory_version ? { inventory_version } : {};
      parts.push({ put_panels: [], delete_panels: [], ...version });
      room = largest;
    }
    room -= size;
    if (typeof item === 'string') parts.at(-1)?.delete_panels?.push(item);
    else parts.at(-1)?.put_panels?.push(item);
  }
  return parts;
}

/**
 * Returns what went wrong, if anything. Unless `edit` names the version that it was made from, that
 * is the one which the page has now.
 */
export async function saveEdit(site: Site, edit: Edit): Promise<string | undefined> {
  const parts = inParts(edit);
  for (const [i, part] of parts.entries()) {
    const fault = await savePart(site, part);
    if (!fault) continue;
    return i === 0 ? fault : `Only ${i} of ${parts.length} parts were saved. ${sentence(fault)}`;
  }
  return undefined;
}

/** Gives each site its share of an edit of `panels`, and returns what went wrong. */
export async function saveAtEachSite(
  panels: Panel[],
  editOf: (own: Panel[]) => Edit,
): Promise<string[]> {
  const sites = [...new Set(panels.map(({ site }) => site))];
  const save = async (site: Site): Promise<string[]> => {
    const fault = await saveEdit(site, editOf(panels.filter((panel) => panel.site === site)));
    return fault ? [sites.length > 1 ? `${site.name}: ${fault}` : fault] : [];
  };
  return (await Promise.all(sites.map(save))).flat();
}
