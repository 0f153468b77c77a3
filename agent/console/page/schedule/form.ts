// The fields of a schedule. Like the windows, they change it in place.
import type { Schedule, Target } from 'messages';
import type { Fleet, Site } from '../data/fleet';
import { type Child, div, h, span } from '../ui/dom';
import { checkbox, field, group, input } from '../ui/inputs';
import { card, hint } from '../ui/parts';
import { exceptionsEditor, type Settable, windowsEditor } from './windows';

/** The lasting settings of all profiles, with every choice that any of them has. */
function settableIn(fleet: Fleet): Settable {
  const settable: Settable = new Map();
  const profiles = fleet.sites.flatMap((site) => [...site.profiles.values()]);
  for (const setting of profiles.flatMap(({ settings = [] }) => settings)) {
    const { name = '', type = '', readable, writable, on_demand, options = [] } = setting;
    if (!readable || !writable || on_demand || name === 'power') continue;
    if (!['NUMBER', 'SWITCH', 'CHOICE'].includes(type)) continue;
    const known = settable.get(name)?.options ?? [];
    settable.set(name, { ...setting, options: [...new Set([...known, ...options])] });
  }
  return settable;
}

function chipField(name: string, chips: Child[]): Child {
  return chips.length > 0 && div('field', span('name', name), group(name, 'chips', chips));
}

function siteChips(fleet: Fleet, chosen: Set<Site>): Child {
  const chip = (site: Site): Child =>
    checkbox('chip', site.name, chosen.has(site), (on) => chosen[on ? 'add' : 'delete'](site));
  return fleet.sites.length > 1 && chipField('Sites', fleet.sites.map(chip));
}

function targetFields(fleet: Fleet, target: Target): Child {
  const tags = new Set(target.tags);
  const chip = (tag: string): Child =>
    checkbox('chip', tag, tags.has(tag), (on) => {
      tags[on ? 'add' : 'delete'](tag);
      target.tags = [...tags];
    });
  const ids = input(target.panels?.join(', '), (text) => {
    target.panels = text.split(/[\s,;]+/).filter(Boolean);
  });
  return [
    checkbox('check', 'Every panel', target.all, (on) => (target.all = on)),
    chipField('Tags', [...new Set([...fleet.tags, ...tags])].map(chip)),
    field('Single panels', ids, 'Their ids, with commas between.'),
  ];
}

function basics(schedule: Schedule, isNew: boolean): Child {
  const name = input(schedule.name, (text) => (schedule.name = text.trim().toLowerCase()), {
    required: true,
    readonly: !isNew,
    maxlength: 64,
    placeholder: 'opening-hours',
  });
  const zone = input(schedule.timezone, (text) => (schedule.timezone = text.trim() || undefined), {
    list: 'zones',
    placeholder: "The agent's own",
  });
  const zones = Intl.supportedValuesOf('timeZone').map((value) => h('option', { value }));
  return [
    div('fields', field('Name', name), field('Time zone', zone)),
    h('datalist', { id: 'zones' }, zones),
  ];
}

function options(schedule: Schedule): Child {
  const priority = input(
    String(schedule.priority ?? 0),
    (text) => (schedule.priority = Number(text)),
    { type: 'number' },
  );
  const stagger = input(
    String(parseFloat(schedule.stagger ?? '0')),
    (text) => (schedule.stagger = Number(text) ? `${Number(text)}s` : undefined),
    { type: 'number', min: 0, step: 0.001 },
  );
  const flag = (key: 'enforce' | 'mirror', name: string, words: string): Child =>
    checkbox('check', [name, hint(words)], schedule[key], (on) => (schedule[key] = on));
  return [
    div(
      'fields',
      field('Priority', priority, 'Where schedules overlap, the highest wins.'),
      field('Stagger', stagger, 'Seconds between one power-on and the next.'),
    ),
    flag('enforce', 'Enforce', 'Undo a change of power that is made at the panel.'),
    flag('mirror', 'Mirror', "Also write the week to a BenQ's own timers."),
  ];
}

export function scheduleFields(
  fleet: Fleet,
  schedule: Schedule,
  sites: Set<Site>,
  isNew: boolean,
): Child {
  const settable = settableIn(fleet);
  return [
    card('Schedule', basics(schedule, isNew)),
    card('Panels', [siteChips(fleet, sites), targetFields(fleet, (schedule.target ??= {}))]),
    card('Windows', [
      hint('An Off before its On lies in the next day. Leave one time out for a lone switch.'),
      windowsEditor((schedule.windows ??= []), settable),
    ]),
    card('Exceptions', exceptionsEditor((schedule.exceptions ??= []), settable)),
    card('Options', options(schedule)),
  ];
}
