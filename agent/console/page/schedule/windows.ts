// The editors of windows and exceptions. They change the schedule in place, so whatever they do not
// know of stays as it was.
import type { Profile, Schedule, Value, Values } from 'messages';
import { label } from '../data/format';
import { choices, fromTyped, toTyped } from '../panel/editors';
import { type Child, div, fill, h } from '../ui/dom';
import { checkbox, field, group, input, type Option, select } from '../ui/inputs';
import { button, hint } from '../ui/parts';
import { daysOf, weekdays } from './week';

/** What a window may set, by name. */
export type Settable = Map<string, Profile.Setting>;

/** Typing announces itself with an `input` event. Adding and removing do it with this. */
function announce(element: HTMLElement): void {
  element.dispatchEvent(new Event('input', { bubbles: true }));
}

function removeButton(what: string, remove: () => void): HTMLElement {
  return button(`Remove ${what}`, remove, { icon: 'trash', kind: 'quiet', compact: true });
}

function listEditor<Item>(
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
      announce(add);
    };
    const node = group(
      label(what),
      'entry',
      div('stack', content(item)),
      removeButton(what, remove),
    );
    return node;
  };
  const append = (): void => {
    const item = fresh();
    const node = row(item);
    items.push(item);
    add.before(node);
    node.querySelector('input')?.focus();
    announce(add);
  };
  const add = button(`Add ${what}`, append, { icon: 'plus' });
  return div('entries', items.map(row), add);
}

function dayChips(window: Schedule.Window): HTMLElement {
  const chip = (day: string): HTMLElement =>
    checkbox('chip', label(day), daysOf(window).includes(day), (checked, box) => {
      const days = weekdays.filter((d) => (d === day ? checked : daysOf(window).includes(d)));
      // No days at all would mean every day.
      if (days.length === 0) box.checked = true;
      else window.days = days;
    });
  return group('Days', 'chips', weekdays.map(chip));
}

function valueEditor(set: Values, name: string, setting: Profile.Setting | undefined): HTMLElement {
  const now = toTyped(set[name]);
  const take = (text: string): Value => (set[name] = fromTyped(text));
  if (setting?.type === 'CHOICE') return select(choices(setting), now, (v) => (set[name] = v));
  if (setting?.type !== 'SWITCH') return input(now, take, { required: true });
  const sides: Option[] = [
    ['true', 'On'],
    ['false', 'Off'],
  ];
  return select(sides, now, take);
}

function firstValue({ type, options, min }: Profile.Setting): Value {
  return type === 'SWITCH' ? true : (options?.[0] ?? min ?? 0);
}

function settingsEditor(window: Schedule.Window, settable: Settable): HTMLElement {
  const element = div('settings');
  const set = (window.set ??= {});
  const names = [...settable.keys()].map((name): Option => [name, label(name)]);
  const chooser = select([['', 'Also set…'], ...names], '', () => undefined, {
    'aria-label': 'Setting to add',
  });
  const rows = div('settings');

  const draw = (): void => {
    const row = (name: string): HTMLElement =>
      div(
        'inline',
        field(label(name), valueEditor(set, name, settable.get(name))),
        removeButton(label(name), () => {
          Reflect.deleteProperty(set, name);
          draw();
          chooser.focus();
        }),
      );
    fill(rows, Object.keys(set).map(row));
    announce(element);
  };
  const add = (): void => {
    const setting = settable.get(chooser.value);
    if (setting?.name) set[setting.name] ??= firstValue(setting);
    chooser.value = '';
    draw();
  };
  fill(element, rows, div('inline', chooser, button('Add setting', add)));
  draw();
  return element;
}

export function windowsEditor(windows: Schedule.Window[], settable: Settable): HTMLElement {
  const time = (window: Schedule.Window, key: 'on_at' | 'off_at'): HTMLElement =>
    input(window[key], (text) => (window[key] = text.trim() || undefined), {
      placeholder: 'HH:MM',
    });
  return listEditor(
    'window',
    windows,
    () => ({ on_at: '08:00', off_at: '18:00' }),
    (window) => [
      dayChips(window),
      div('fields', field('On at', time(window, 'on_at')), field('Off at', time(window, 'off_at'))),
      settingsEditor(window, settable),
    ],
  );
}

export function exceptionsEditor(
  exceptions: Schedule.Exception[],
  settable: Settable,
): HTMLElement {
  const day = (exception: Schedule.Exception, key: 'first' | 'last'): HTMLElement =>
    input(exception[key], (text) => (exception[key] = text || undefined), {
      type: 'date',
      required: key === 'first',
    });
  return h(
    'div',
    { class: 'stack' },
    hint('On these days the week does not apply. With no window, the panels stay off.'),
    listEditor<Schedule.Exception>(
      'exception',
      exceptions,
      () => ({}),
      (exception) => [
        div(
          'fields',
          field('First day', day(exception, 'first')),
          field('Last day', day(exception, 'last')),
        ),
        windowsEditor((exception.windows ??= []), settable),
      ],
    ),
  );
}
