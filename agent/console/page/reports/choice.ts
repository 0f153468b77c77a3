// What the reader has asked for. It is kept in the address, so that a report can be bookmarked.
import { call } from '../data/api';
import type { Fleet } from '../data/fleet';
import { label, namesOf, sentence } from '../data/format';
import { groupBy, naturalOrder } from '../data/order';
import { type Child, div } from '../ui/dom';
import { allOr, field, input, type Option, select } from '../ui/inputs';

/** The parameters of the console's routes, by name. */
export type Choice = Record<string, string>;
export type Choose = (changes: Choice) => void;

export const timezone = Intl.DateTimeFormat().resolvedOptions().timeZone;

const periods = ['today', 'yesterday', 'last-7-days', 'last-30-days']
  .concat(['week', 'month', 'year'].flatMap((unit) => [`this-${unit}`, `last-${unit}`]))
  .map((period): Option => [period, sentence(period.replaceAll('-', ' '))]);
const kinds: Option[] = [
  ['', 'All kinds'],
  ['command', 'Commands'],
  ['change', 'Changes'],
  ['alert', 'Alerts'],
];
const causes: Option[] = [
  ['', 'All causes'],
  ['command', 'A command'],
  ['schedule', 'A schedule'],
  ['policy', 'A policy'],
  ['hold', 'A hold'],
  ['panel', 'Seen at the panel'],
  ['inventory', 'The inventory'],
];

/** The history goes back to its start unless a period is chosen. */
function periodOf({ period, report }: Choice): string {
  return period || (report === 'history' ? '' : 'last-30-days');
}

export function fetchReport(route: string, choice: Choice, signal: AbortSignal): Promise<Response> {
  return call(route, { parameters: { ...choice, period: periodOf(choice), timezone }, signal });
}

function periodFields(choice: Choice, choose: Choose): Child {
  const today = new Date().toLocaleDateString('sv');
  const custom = periodOf(choice).includes('..');
  const [firstDay, lastDay] = custom ? periodOf(choice).split('..') : [today, today];
  const chooseDays = (): void => {
    if (first.value && last.value) choose({ period: `${first.value}..${last.value}` });
  };
  const first = input(firstDay, chooseDays, { type: 'date' });
  const last = input(lastDay, chooseDays, { type: 'date' });
  const days = div('contents', field('First day', first), field('Last day', last));
  days.hidden = !custom;
  const always: Option[] = choice.report === 'history' ? [['', 'Any time']] : [];
  const options: Option[] = [...always, ...periods, ['days', 'Other days…']];
  const named = select(options, custom ? 'days' : periodOf(choice), (period) => {
    days.hidden = period !== 'days';
    if (days.hidden) choose({ period });
    else chooseDays();
  });
  return [field('Period', named), days];
}

/** The labels that panels share, with their texts. One that tells each apart is no group. */
function sharedLabels(fleet: Fleet): [string, string[]][] {
  const byLabel = groupBy(fleet.panels, ({ info }) => Object.keys(info.labels ?? {}));
  byLabel.delete('watts');
  return [...byLabel].flatMap(([name, panels]): [string, string[]][] => {
    const texts = [...new Set(panels.map(({ info }) => info.labels?.[name] ?? ''))];
    return texts.length < Math.max(50, panels.length) ? [[name, texts.sort(naturalOrder)]] : [];
  });
}

export function choiceFields(fleet: Fleet, choice: Choice, choose: Choose): Child {
  const set = (name: string) => (value: string) => choose({ [name]: value });
  const list = (title: string, name: string, options: Option[]): Child =>
    field(title, select(options, choice[name] ?? '', set(name)));
  const text = (title: string, name: string, placeholder: string, inputmode?: string): Child =>
    field(title, input(choice[name], set(name), { placeholder, inputmode }));

  const labels = sharedLabels(fleet);
  const labelTexts = labels.flatMap(([name, texts]) =>
    texts.map((each): Option => [`${name}=${each}`, `${label(name)}: ${each}`]),
  );
  const groupings: Option[] = [
    ['', 'Panel'],
    ['site', 'Site'],
    ['tag', 'Tag'],
    ...labels.map(([name]): Option => [`label:${name}`, label(name)]),
  ];
  return [
    choice.report !== 'assets' && periodFields(choice, choose),
    list('Site', 'site', allOr('All sites', namesOf(fleet.sites))),
    list('Tag', 'tag', allOr('All tags', fleet.tags)),
    labels.length > 0 && list('Label', 'label', [['', 'Any label'], ...labelTexts]),
    text('Panel id', 'panel', 'All panels'),
    choice.report === 'on-air' && [
      list('A row for each', 'by', groupings),
      text('Default watts', 'watts', 'None', 'decimal'),
      text('Price of a kWh', 'price', 'None', 'decimal'),
    ],
    choice.report === 'history' && [
      text('User', 'user', 'Anyone'),
      list('Kind', 'kind', kinds),
      list('Cause', 'cause', causes),
    ],
  ];
}

/** Which panels a report covers, in words. */
export function scopeText({ site, tag, label: labelled, panel }: Choice): string {
  const [name, text] = labelled?.split(/=(.*)/) ?? [];
  const parts = [
    site && `site ${site}`,
    tag && `tag ${tag}`,
    name && `${label(name)} ${text}`,
    panel && `panel ${panel}`,
  ];
  return parts.filter(Boolean).join(', ') || 'the whole fleet';
}
