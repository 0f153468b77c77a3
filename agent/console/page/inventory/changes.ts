// Shows what an import would add, change and remove.
import type { ImportPreview, Panel as Row } from 'messages';
import { label, number } from '../data/format';
import { type Child, div, fill, h } from '../ui/dom';
import { badge, button, hint, type Tone } from '../ui/parts';

const rowsAtFirst = 50;

const meaningNames = new Map([
  ['profile', 'Model'],
  ['mac', 'MAC address'],
  ['baud', 'Baud rate'],
  ['label', 'Further column'],
  ['labels', 'Further columns'],
  ['ignore', 'Leave out'],
]);

/** Of what a column can stand for, or of a row's field. */
export const meaningName = (meaning: string): string => meaningNames.get(meaning) ?? label(meaning);

function difference(name: string, before: unknown, after: unknown): Child {
  const text = (value: unknown): string => [value ?? []].flat().join(', ') || 'none';
  return text(before) !== text(after) && hint(`${name}: ${text(before)} → ${text(after)}`);
}

function differences({ before = {}, after = {}, fields = [] }: ImportPreview.Change): Child {
  const headers = Object.keys({ ...before.labels, ...after.labels });
  return (fields as (keyof Row)[]).map((key) =>
    key === 'labels'
      ? headers.map((name) => difference(label(name), before.labels?.[name], after.labels?.[name]))
      : difference(meaningName(key), before[key], after[key]),
  );
}

function about({ address, profile, tags = [] }: Row): Child {
  return hint([address, profile, tags.join(', ')].filter(Boolean).join(' · '));
}

function item(tone: Tone, verb: string, { name, id }: Row, details: Child): Child {
  return h('li', {}, badge(tone, verb), div('about', h('strong', {}, name ?? id), details));
}

export function changeSummary(preview: ImportPreview): Child {
  const { added = [], changed = [], removed = [], unchanged = 0 } = preview;
  const [a, c, r] = [added, changed, removed].map(({ length }) => number(length));
  const words = `${a} to add, ${c} to change, ${r} to remove, ${number(unchanged)} unchanged`;
  return h('strong', { role: 'status' }, words);
}

/** What can do harm comes first. */
export function changeList({ added = [], changed = [], removed = [] }: ImportPreview): Child {
  const items = [
    ...removed.map((row) => () => item('bad', 'Remove', row, about(row))),
    ...changed.map(
      (change) => () => item('note', 'Change', change.after ?? {}, differences(change)),
    ),
    ...added.map((row) => () => item('good', 'Add', row, about(row))),
  ];
  const list = h('ul', { class: 'changes', 'aria-label': 'Changes' });
  const show = (most: number): void => {
    fill(
      list,
      items.slice(0, most).map((make) => make()),
    );
    all.hidden = most >= items.length;
  };
  const all = button(`Show all ${number(items.length)}`, () => show(items.length));
  show(rowsAtFirst);
  return [list, all];
}
