// Retags and removes any set of panels.
import type { Panel as Row } from 'messages';
import type { Panel } from '../data/fleet';
import { count, number, someNames } from '../data/format';
import { naturalOrder } from '../data/order';
import { type Child, h } from '../ui/dom';
import { chipField, field, input } from '../ui/inputs';
import { hint } from '../ui/parts';
import { toast } from '../ui/toast';
import { areEditable, workDialog } from './dialog';
import { rowOf, saveAtEachSite } from './edit';
import { typedTags } from './fields';

function removalChips(panels: Panel[], removed: Set<string>): Child {
  const used = panels.flatMap(({ info }) => info.tags ?? []);
  const text = (tag: string): string => {
    const owners = used.filter((other) => other === tag).length;
    return owners < panels.length ? `${tag} (${number(owners)})` : tag;
  };
  const chips = chipField('Remove tags', [...new Set(used)].sort(naturalOrder), removed, text);
  chips.classList.add('removals');
  return chips;
}

export function openTagDialog(panels: Panel[]): void {
  if (!areEditable(panels.map(({ site }) => site))) return;
  let added: string[] = [];
  const removed = new Set<string>();
  const retagged = (panel: Panel): Row => {
    const kept = (panel.info.tags ?? []).filter((tag) => !removed.has(tag));
    return { ...rowOf(panel), tags: [...new Set([...kept, ...added])] };
  };
  const save = async (): Promise<void> => {
    // A row that is put would come back if someone has removed it meanwhile.
    const changed = panels.filter(
      (panel) =>
        panel.site.panels.has(panel.id) &&
        String(retagged(panel).tags) !== String(panel.info.tags ?? []),
    );
    const faults = await saveAtEachSite(changed, (own) => ({ put_panels: own.map(retagged) }));
    if (dialog.finish(...faults)) toast('good', `${count(changed.length, 'panel')} retagged.`);
  };
  const box = input('', (text) => (added = typedTags(text)), { placeholder: 'Berlin, Window' });
  const dialog = workDialog(
    `Tags of ${someNames(panels)}`,
    [
      field('Add tags', box, 'With commas between.'),
      removalChips(panels, removed),
      hint('Schedules and policies go by tags, so a change here can switch a panel.'),
    ],
    'Save',
    save,
  );
}

/** Calls `then` once they are gone. */
export function openRemoveDialog(panels: Panel[], then?: () => unknown): void {
  if (!areEditable(panels.map(({ site }) => site))) return;
  const remove = async (): Promise<void> => {
    const left = panels.filter(({ site, id }) => site.panels.has(id));
    const faults = await saveAtEachSite(left, (own) => ({
      delete_panels: own.map(({ id }) => id),
    }));
    if (!dialog.finish(...faults)) return;
    toast('good', `${count(panels.length, 'panel')} removed.`);
    then?.();
  };
  const words = `${someNames(panels)} will no longer be watched or switched. Nothing is switched now.`;
  const title = `Remove ${count(panels.length, 'panel')}?`;
  const dialog = workDialog(title, h('p', {}, words), 'Remove', remove);
  dialog.main.classList.add('danger');
}
