// Choosing a setting and a value for a mixed group of panels. Nothing is sent from here.
import type { Value, Values } from 'messages';
import { label, number, valueText } from '../data/format';
import { naturalOrder } from '../data/order';
import { type Child, div, h, span } from '../ui/dom';
import { field, input, type Option, select } from '../ui/inputs';
import { type Catalog, commonSettings, rankedOptions, type SharedSetting } from './catalog';
import { fromTyped, toTyped } from './typed';

type Change = (value: Value) => void;

function withOwners(name: string, owners: number, panels: number): string {
  return label(name) + (owners < panels ? ` (${number(owners)} of ${number(panels)} have it)` : '');
}

/** The options of a select: the common settings, and then the others by group. */
export function settingOptions({ panels, settings }: Catalog, without: string[] = []): Child {
  const groupOf = (name: string): string =>
    commonSettings.includes(name) ? 'common' : settings.get(name)?.setting.group || 'other';
  const names = [
    ...new Set([...commonSettings, ...[...settings.keys()].sort(naturalOrder)]),
  ].filter((name) => settings.has(name) && !without.includes(name));
  const option = (name: string): Child =>
    h('option', { value: name }, withOwners(name, settings.get(name)?.owners ?? 0, panels));
  return [...new Set(names.map(groupOf))].map((group) =>
    h('optgroup', { label: label(group) }, names.filter((n) => groupOf(n) === group).map(option)),
  );
}

/** A share means the same on every family, so it is offered beside the panel's own numbers. */
function rangeField({ setting }: SharedSetting, value: Value, change: Change): HTMLElement {
  const name = label(setting.name);
  const alwaysShare = setting.name === 'light_level';
  let share = String(value).endsWith('%');

  const report = (): void => {
    const [min, max] = share ? [0, 100] : [setting.min ?? 0, setting.max];
    // Another family's range may be wider, so the agent is left to judge the panel's own numbers.
    Object.assign(box, share || alwaysShare ? { min, max } : { min: '', max: '' });
    Object.assign(slider, { min, max, value: box.value });
    if (box.value !== '') change(share ? `${box.value}%` : box.valueAsNumber);
  };
  const slide = (text: string): void => {
    box.value = text;
    report();
  };
  const box = input(String(parseFloat(String(value))), report, {
    type: 'number',
    step: 'any',
    required: true,
    'aria-label': name,
  });
  const slider = input('', slide, { type: 'range', 'aria-label': `${name} slider` });
  const scales: Option[] = [
    ['share', '%'],
    ['own', setting.unit || 'steps'],
  ];
  const rescale = (scale: string): void => {
    share = scale === 'share';
    report();
  };
  const scale = alwaysShare
    ? span('unit', '%')
    : select(scales, share ? 'share' : 'own', rescale, { 'aria-label': `${name} scale` });
  report();
  return div('field', span('name', name), div('slider', slider, box, scale));
}

function recordFields(keys: string[], change: Change): HTMLElement {
  const record: Values = {};
  const take = (key: string) => (text: string) => {
    if (text.trim()) record[key] = fromTyped(text);
    else Reflect.deleteProperty(record, key);
    change(record);
  };
  const fields = keys.map((key) => field(label(key), input('', take(key))));
  return div('record', fields);
}

/** A setting that the catalog lacks is typed, so that it is not lost. An action has no field. */
export function valueField(catalog: Catalog, name: string, value: Value, change: Change): Child {
  const shared = catalog.settings.get(name);
  const { type, max, fields } = shared?.setting ?? {};
  const parse = (text: string): void => change(fromTyped(text));
  if (type === 'ACTION') return undefined;
  if (fields) return recordFields(fields, change);
  if (shared && type === 'NUMBER' && max !== undefined) return rangeField(shared, value, change);
  if (shared && type === 'CHOICE') {
    const options = rankedOptions(shared).map(([option, owners]): Option => [
      option,
      withOwners(option, owners, catalog.panels),
    ]);
    return field(label(name), select(options, toTyped(value), change));
  }
  if (type === 'SWITCH') {
    const sides = [true, false].map((side): Option => [String(side), valueText(side)]);
    return field(label(name), select(sides, toTyped(value), parse));
  }
  const box = input(toTyped(value), type === 'TEXT' ? change : parse, { required: true });
  return field(label(name), box);
}
