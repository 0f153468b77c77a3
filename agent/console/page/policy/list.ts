// Every policy of every site, and how its panels stand.
import type { Policy } from 'messages';
import type { Panel } from '../data/fleet';
import { number } from '../data/format';
import { groupBy } from '../data/order';
import type { Copies } from '../rules/copies';
import { policies } from '../rules/kind';
import { ruleCard, ruleList } from '../rules/list';
import { daysText } from '../rules/week';
import { settingText } from '../settings/catalog';
import { type Child, div, h, span } from '../ui/dom';
import { badge, hint, shareBar } from '../ui/parts';
import { address, type Context, panelAddress } from '../view';
import { type Standing, standingNames, standingsOf } from './standing';

const order: Standing[] = ['complies', 'differs', 'lacks', 'unknown'];
const namesShown = 3;

function compliance(rule: string, governed: Panel[]): Child {
  const byStanding = groupBy(governed, (panel) => [standingsOf(panel).get(rule) ?? '']);
  const groups = order
    .map((standing) => ({ standing, own: byStanding.get(standing) ?? [] }))
    .filter(({ own }) => own.length > 0);
  const shares = groups.map(({ standing, own }): [string, number] => [standing, own.length]);
  const rows = groups.map(({ standing, own }) => {
    const links = own
      .slice(0, namesShown)
      .map((panel, i) => [i > 0 && ', ', h('a', { href: panelAddress(panel) }, panel.name)]);
    const href = address('fleet', { rule, standing });
    const amount = h('b', {}, number(own.length));
    const title = h('a', { href }, span(`dot ${standing}`), standingNames[standing], ' ', amount);
    return h('li', {}, title, ' ', span('hint', links, own.length > namesShown && ', …'));
  });
  return [shareBar('shares', shares), h('ul', { class: 'standings' }, rows)];
}

function policyCard(copies: Copies<Policy>, byCause: Map<string, Panel[]>): HTMLElement {
  const { name, set = {}, during, timezone, report_only } = copies.rule;
  const cause = `policy:${name}`;
  const sites = new Set(copies.sites);
  const governed = byCause.get(cause)?.filter(({ site }) => sites.has(site)) ?? [];
  const settings = Object.entries(set).map(([key, value]) => settingText(key, value));
  const hours = during?.map((each) => `${daysText(each)} ${each.from}–${each.to}`).join('; ');
  const idle = during
    ? 'It is outside its hours, is outranked, or matches no panel.'
    : 'It is outranked, or matches no panel.';
  return ruleCard(
    policies,
    copies,
    [
      div(
        'badges wants',
        settings.sort().map((text) => badge('note', text)),
      ),
      h('p', {}, hours ?? 'Whenever the panels are on'),
      governed.length > 0
        ? compliance(cause, governed)
        : h('div', {}, 'Not in force now', hint(idle)),
    ],
    [during && timezone && badge('plain', timezone), report_only && badge('plain', 'Only reports')],
  );
}

export function policyList(context: Context): HTMLElement {
  return ruleList(context, {
    kind: policies,
    subtitle: 'The settings that panels should have while they are on',
    introduction:
      'A policy pins the input, locks the remotes or dims the evening, and sets back what someone changes.',
    cards(all) {
      const byCause = groupBy(context.fleet.panels, (panel) => standingsOf(panel).keys());
      return all.map((copies) => policyCard(copies, byCause));
    },
  });
}
