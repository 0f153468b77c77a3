// The fields that schedules and policies have in common. They change the rule in place.
import type { Target } from 'messages';
import type { Fleet, Site } from '../data/fleet';
import { type Child, div, h } from '../ui/dom';
import { checkbox, chipField, field, input, type Option, select } from '../ui/inputs';
import type { Rule } from './kind';

export const browserZone = (): string => new Intl.DateTimeFormat().resolvedOptions().timeZone;

export function nameField(rule: Rule, placeholder: string): HTMLElement {
  const rename = (text: string): unknown =>
    (rule.title = text.trim() === rule.name ? undefined : text.trim());
  const attributes = { required: true, pattern: '.*\\S.*', maxlength: 64, placeholder };
  return field('Name', input(rule.title ?? rule.name, rename, attributes));
}

export function zoneField(rule: Rule): HTMLElement {
  const zone = input(rule.timezone, (text) => (rule.timezone = text.trim() || undefined), {
    list: 'zones',
    placeholder: "Each site's own",
  });
  const zones = Intl.supportedValuesOf('timeZone').map((value) => h('option', { value }));
  return h('div', {}, field('Time zone', zone), h('datalist', { id: 'zones' }, zones));
}

export function priorityField(rule: Rule, help: string): HTMLElement {
  const take = (text: string): unknown => (rule.priority = Number(text) || undefined);
  return field('Priority', input(String(rule.priority ?? 0), take, { type: 'number' }), help);
}

export function siteChips(fleet: Fleet, chosen: Set<Site>): Child {
  const hasChoice = fleet.sites.length > 1 || chosen.size === 0;
  return hasChoice && chipField('Sites', fleet.sites, chosen, ({ name }) => name);
}

export function targetFields(fleet: Fleet, target: Target): Child {
  const tagField = (name: string, key: 'tags' | 'with_tags' | 'except_tags'): Child => {
    const tags = new Set(target[key]);
    const chips = chipField(name, [...new Set([...fleet.tags, ...tags])], tags);
    chips.onchange = () => (target[key] = [...tags]);
    return chips;
  };
  const panelField = (name: string, key: 'panels' | 'except_panels'): Child => {
    const take = (text: string): unknown => (target[key] = text.split(/[\s,;]+/).filter(Boolean));
    const ids = input(target[key]?.join(', '), take, { placeholder: 'Ids, with commas' });
    const pick = (id: string): void => {
      take((ids.value = [...new Set([...(target[key] ?? []), id])].join(', ')));
      picker.value = '';
    };
    const options = fleet.panels.map(({ id, name }): Option => [id, name]);
    const picker = select([['', 'Pick…'], ...options], '', pick, {
      class: 'picker',
      'aria-label': `Pick for: ${name}`,
    });
    return div('inline', field(name, ids), picker);
  };

  const chosen = div('stack', tagField('Tags', 'tags'), panelField('Single panels', 'panels'));
  const everyPanel = (on: boolean | undefined): void => {
    target.all = chosen.hidden = on ?? false;
  };
  chosen.hidden = target.all ?? false;
  return [
    checkbox('check', 'Every panel', target.all, everyPanel),
    chosen,
    h(
      'details',
      { open: Boolean(target.with_tags ?? target.except_tags ?? target.except_panels) },
      h('summary', {}, 'Narrow it down'),
      div(
        'stack',
        tagField('Only those that also have', 'with_tags'),
        tagField('Except those that have', 'except_tags'),
        panelField('Except these panels', 'except_panels'),
      ),
    ),
  ];
}
