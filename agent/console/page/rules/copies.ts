// Each site stores its own schedules and policies. The page treats equal copies as one.
import type { Schedule } from 'messages';
import type { Fleet, Site } from '../data/fleet';
import { naturalOrder } from '../data/order';
import { address } from '../view';
import { type Kind, type Rule, titleOf } from './kind';

export interface Copies<R extends Rule> {
  rule: R;
  sites: Site[];
}

function sortKeys(_: string, value: unknown): unknown {
  const isRecord = value instanceof Object && !Array.isArray(value);
  return isRecord ? Object.fromEntries(Object.entries(value).sort()) : value;
}

/** Titles and the names of exceptions do not count, since old agents store neither. */
function meaning(rule: Rule): string {
  const exceptions = (rule as Schedule).exceptions?.map((one) => ({ ...one, name: undefined }));
  return JSON.stringify({ ...rule, title: undefined, exceptions }, sortKeys);
}

export function allCopies<R extends Rule>(fleet: Fleet, kind: Kind<R>): Copies<R>[] {
  const byMeaning = new Map<string, Copies<R>>();
  for (const site of fleet.sites) {
    for (const rule of kind.storedAt(site).values()) {
      const key = meaning(rule);
      const copies = byMeaning.get(key) ?? { rule, sites: [] };
      if (JSON.stringify(rule).length > JSON.stringify(copies.rule).length) copies.rule = rule;
      copies.sites.push(site);
      byMeaning.set(key, copies);
    }
  }
  return [...byMeaning.values()].sort((a, b) => naturalOrder(titleOf(a.rule), titleOf(b.rule)));
}

export function editorAddress<R extends Rule>(
  kind: Kind<R>,
  { rule, sites }: Copies<R>,
  more: Record<string, string> = {},
): string {
  return address(kind.noun, { site: sites[0]?.name ?? '', name: rule.name ?? '', ...more });
}

/** An id made from a title, which no site uses yet. */
export function unusedId<R extends Rule>(fleet: Fleet, kind: Kind<R>, title: string): string {
  const plain = title.toLowerCase().replaceAll('ß', 'ss').normalize('NFKD').replace(/\p{M}/gu, '');
  const stem =
    plain
      .match(/[a-z0-9_]+/g)
      ?.join('-')
      .slice(0, 56) ?? kind.noun;
  const isUsed = (id: string): boolean => fleet.sites.some((site) => kind.storedAt(site).has(id));
  let id = stem;
  for (let n = 2; isUsed(id); ++n) id = `${stem}-${n}`;
  return id;
}
