// A control for each setting of the panel's profile, by group.
import type { Profile, Value, Values } from 'messages';
import type { Panel } from '../data/fleet';
import { label } from '../data/format';
import { div, fill, h } from '../ui/dom';
import { type Option, segmented } from '../ui/inputs';
import { busy, button, card, hint } from '../ui/parts';
import { onChange } from '../ui/timing';
import { read, write } from './command';
import { editorFor } from './editors';

/** These have places of their own on the page. */
const elsewhere = ['power', 'key', 'model', 'serial_number', 'firmware', 'operating_hours'];

interface Control {
  element: HTMLElement;
  show(values: Values): void;
}

function control(panel: Panel, setting: Profile.Setting, mayChange: boolean): Control {
  const { name = '', description, on_demand, readable, writable = false } = setting;
  let known: Value | undefined;

  const take = (value: Value | undefined): void => {
    if (readable && value !== undefined) known = value;
    editor.show?.(known);
  };
  const run = (work: Promise<Value | undefined>): void => {
    void busy(element, () => work);
    void work.then(take);
  };
  const editor = editorFor(setting, mayChange && writable, (v) => run(write(panel, setting, v)));
  const element = h(
    'div',
    { class: 'control', role: 'group', 'aria-label': `${label(name)} setting` },
    div('about', h('strong', {}, label(name)), description && hint(description)),
    editor,
    mayChange && readable && on_demand && button('Read', () => run(read(panel, name))),
  );

  // Only a change is shown, so that what the user is typing stays.
  const showIfChanged = onChange<[string | undefined]>((json) => {
    known = json === undefined ? undefined : JSON.parse(json);
    editor.show?.(known);
  });
  return { element, show: (values) => showIfChanged(JSON.stringify(values[name])) };
}

export function controlsCard(panel: Panel, mayChange: boolean): Control {
  const settings = (panel.profile?.settings ?? []).filter(
    ({ name = '', readable }) => !elsewhere.includes(name) && (mayChange || readable),
  );
  const groupOf = (setting: Profile.Setting): string => setting.group || 'other';
  const groups = [...new Set(settings.map(groupOf))].map((name): Option => [name, label(name)]);
  const body = h('fieldset', { class: 'controls' });
  let controls: Control[] = [];
  let latest: Values = {};

  const show = (values: Values): void => {
    latest = values;
    body.disabled = !panel.site.current;
    for (const each of controls) each.show(values);
  };
  const open = (name: string): void => {
    controls = settings.filter((s) => groupOf(s) === name).map((s) => control(panel, s, mayChange));
    fill(body, controls);
    show(latest);
  };

  const first = (groups.find(([name]) => name === 'input') ?? groups[0])?.[0];
  if (!first) return { element: card('Controls', hint('This profile lists no settings.')), show };
  open(first);
  return { element: card('Controls', [segmented('Group', groups, first, open), body]), show };
}
