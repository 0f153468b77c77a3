// How each site's agent is doing.
import type { Site } from './data/fleet';
import { count, number } from './data/format';
import { dateTime } from './data/time';
import { div, h, refill, span } from './ui/dom';
import { banner, card, empty, facts, hint, pageHeader } from './ui/parts';
import { address, type Context } from './view';

function siteCard(site: Site): HTMLElement {
  const { name, health, current, panels } = site;
  const { online } = site.status;
  const running = current ? health : undefined;
  const figure = (digits: string | undefined): string | undefined =>
    digits && number(BigInt(digits));
  const [look, words] = current
    ? ['on', 'Online']
    : online
      ? ['stale', 'Stale']
      : ['unreachable', 'Offline'];
  return card(
    name,
    [
      !online &&
        hint('If the agent runs and has only lost the broker, it still keeps its schedules.'),
      site.faults.map((fault) => banner('warn', 'Fault.', fault)),
      facts([
        ['Panels', h('a', { href: address('fleet', { site: name }) }, count(panels.size, 'panel'))],
        ['Machine', health?.host],
        ['Version', health?.version],
        ['Time zone', health?.timezone],
        ['Running since', running?.started_at && dateTime(running.started_at)],
        ['Requests', figure(running?.exchanges)],
        ['Unanswered', figure(running?.timeouts)],
        ['Commands', figure(running?.commands)],
      ]),
    ],
    span(`status ${look}`, span(`dot ${look}`), words),
  );
}

export function sitesView({ fleet, signal }: Context): HTMLElement {
  const list = h('div');
  fleet.watch(signal, () => {
    const troubled = (site: Site): number => Number(!site.status.online || site.faults.length > 0);
    const cards = fleet.sites.sort((a, b) => troubled(b) - troubled(a)).map(siteCard);
    const words = 'A site appears here as soon as its agent connects to this broker.';
    refill(list, cards.length > 0 ? div('cards', cards) : empty('site', 'No sites yet', words));
  });
  return div('page', pageHeader('Sites', 'One agent runs at each'), list);
}
