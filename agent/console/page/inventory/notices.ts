// What the agents have noticed about their inventories.
import type { Health } from 'messages';
import type { Site } from '../data/fleet';
import { count, sentence } from '../data/format';
import { type Child, div, h, span } from '../ui/dom';
import { busyButton } from '../ui/parts';
import { toast } from '../ui/toast';
import { areEditable } from './dialog';
import { type Edit, rowOf, saveEdit } from './edit';

const changesListed = 5;

/** Takes the old ids back, or else puts the rows as they are, which tells the agent to keep them. */
function idEdit(site: Site, restore: boolean): Edit {
  const changes = (site.health?.id_changes ?? []).flatMap(({ old_id, new_id = '' }) => {
    const panel = site.panels.get(new_id);
    return panel ? { new_id, row: { ...rowOf(panel), id: restore ? old_id : new_id } } : [];
  });
  const put = new Set(changes.map(({ row }) => row.id));
  return {
    put_panels: changes.map(({ row }) => row),
    delete_panels: changes.map(({ new_id }) => new_id).filter((id) => !put.has(id)),
  };
}

function idButton(site: Site, text: string, restore: boolean): Child {
  const save = async (): Promise<void> => {
    const fault = areEditable([site]) && (await saveEdit(site, idEdit(site, restore)));
    if (fault) toast('bad', sentence(fault));
  };
  return busyButton(text, save, { kind: restore ? 'primary' : undefined });
}

function idNotice(site: Site, changes: Health.IdChange[], mayChange: boolean): Child {
  const line = ({ old_id, new_id = '' }: Health.IdChange): Child => {
    const name = site.panels.get(new_id)?.name ?? new_id;
    return h('li', {}, `${name} was ${old_id}, and is now ${new_id}.`);
  };
  const ids = changes.length > 1 ? 'ids' : 'id';
  const title = `An edit of the file at ${site.name} gave ${count(changes.length, 'panel')} another id`;
  return h(
    'section',
    { class: 'why warn', 'aria-label': 'Changed ids' },
    div(
      'stack',
      h('h2', {}, title),
      h('ul', {}, changes.slice(0, changesListed).map(line)),
      changes.length > changesListed && span('hint', `And ${changes.length - changesListed} more.`),
      span('hint', 'History, holds and schedules that name a panel stay with its old id.'),
    ),
    mayChange &&
      div(
        'actions',
        idButton(site, `Take the old ${ids} back`, true),
        idButton(site, `Keep the new ${ids}`, false),
      ),
  );
}

export function idNotices(sites: Site[], mayChange: boolean): Child {
  return sites.map((site) => {
    const changes = site.health?.id_changes;
    return site.current && changes && idNotice(site, changes, mayChange);
  });
}

/** Folded, since such warnings may stand for long. */
export function warningNotice(sites: Site[]): Child {
  const lines = sites.flatMap(({ name, current, health }) =>
    ((current && health?.inventory_warnings) || []).map((warning) =>
      h('li', {}, sites.length > 1 && h('b', {}, `${name}: `), warning),
    ),
  );
  return (
    lines.length > 0 &&
    h(
      'details',
      { class: 'notice warn' },
      h('summary', {}, `${count(lines.length, 'warning')} about the list of panels`),
      h('ul', {}, lines),
    )
  );
}
