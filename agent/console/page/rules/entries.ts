// The repeating parts of the editors. They change the rule in place, so whatever they do not know of
// stays as it was.
import type { Values } from 'messages';
import { label } from '../data/format';
import { type Catalog, firstValue } from '../settings/catalog';
import { settingOptions, valueField } from '../settings/fields';
import { type Child, div, fill, h } from '../ui/dom';
import { checkbox, field, group, input } from '../ui/inputs';
import { button, iconButton } from '../ui/parts';
import { daysOf, weekdays } from './week';

/** Calls its listener now, and whenever the target comes to include other panels. */
export type WatchCatalog = (listener: (catalog: Catalog) => void) => void;

/** The editor hears of typing by an `input` event. This sends one for adding and removing. */
export function signalEdit(element: HTMLElement): void {
  element.dispatchEvent(new Event('input', { bubbles: true }));
}

export function listEditor<Item>(
  what: string,
  items: Item[],
  fresh: () => Item,
  content: (item: Item) => Child,
): HTMLElement {
  const row = (item: Item): HTMLElement => {
    const remove = (): void => {
      items.splice(items.indexOf(item), 1);
      node.remove();
      add.focus();
      signalEdit(add);
    };
    const bin = iconButton(`Remove ${what}`, 'trash', remove);
    const node = group(label(what), 'entry', div('stack', content(item)), bin);
    return node;
  };
  const append = (): void => {
    const item = fresh();
    const node = row(item);
    items.push(item);
    add.before(node);
    node.querySelector('input')?.focus();
    signalEdit(add);
  };
  const add = button(`Add ${what}`, append, { icon: 'plus' });
  return div('entries', items.map(row), add);
}

export function dayChips(hours: { days?: string[] }): HTMLElement {
  const chip = (day: string): HTMLElement =>
    checkbox('chip', label(day), daysOf(hours).includes(day), (checked, box) => {
      const days = weekdays.filter((d) => (d === day ? checked : daysOf(hours).includes(d)));
      // No days at all would mean every day.
      if (days.length === 0) box.checked = true;
      else hours.days = days;
    });
  return group('Days', 'chips', weekdays.map(chip));
}

/** Typed as text, since a time input has neither `24:00` nor seconds. */
export function timeField<Key extends string>(
  name: string,
  hours: Partial<Record<Key, string>>,
  key: Key,
  required = false,
): HTMLElement {
  const take = (text: string): unknown => (hours[key] = text.trim() || undefined);
  return field(name, input(hours[key], take, { placeholder: 'HH:MM', required }));
}

export function settingsEditor(set: Values, prompt: string, watch: WatchCatalog): HTMLElement {
  let catalog: Catalog;
  const rows = div('stack tight');

  const row = (name: string): HTMLElement =>
    div(
      'inline',
      valueField(catalog, name, set[name] ?? '', (value) => (set[name] = value)),
      iconButton(`Remove ${label(name)}`, 'trash', () => {
        Reflect.deleteProperty(set, name);
        draw();
        chooser.focus();
        signalEdit(rows);
      }),
    );
  const draw = (): void => {
    fill(rows, Object.keys(set).map(row));
    fill(chooser, h('option', { value: '' }, prompt), settingOptions(catalog, Object.keys(set)));
  };
  const add = (): void => {
    const shared = catalog.settings.get(chooser.value);
    if (!shared) return;
    set[chooser.value] = firstValue(shared);
    draw();
    rows.lastElementChild?.querySelector<HTMLElement>('select, [type=number]')?.focus();
  };
  // Arrow keys change a closed list at each press, so from the keyboard it takes Enter to add.
  let browsing = false;
  const chooser = h('select', {
    'aria-label': 'Setting to add',
    onkeydown: (event) => {
      browsing = event.key !== 'Enter';
      if (browsing || !chooser.value) return;
      event.preventDefault();
      add();
      signalEdit(rows);
    },
    onkeyup: () => (browsing = false),
    onblur: () => (browsing = false),
    onchange: () => browsing || add(),
  });
  const element = div('stack tight', rows, chooser);
  watch((latest) => {
    catalog = latest;
    if (!element.contains(document.activeElement)) draw();
  });
  return element;
}
