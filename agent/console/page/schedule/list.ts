// Every schedule of every site.
import { count, number } from '../data/format';
import { div, h, refill } from '../ui/dom';
import { icon } from '../ui/icons';
import { badge, empty, hint, pageHeader, tags } from '../ui/parts';
import { address, type Context } from '../view';
import { aimedAt, allSchedules, type Copies } from './copies';
import { weekView } from './week';

function scheduleCard({ schedule, sites }: Copies): HTMLElement {
  const { name = '', target, timezone, exceptions = [], priority } = schedule;
  const href = address('schedule', { site: sites[0]?.name ?? '', name });
  const where = sites.map((site) => site.name).join(', ');
  const summary = [`${count(aimedAt(sites, target).length, 'panel')} at ${where}`, timezone];
  return h(
    'article',
    { class: 'card schedule' },
    h('div', {}, h('h2', {}, h('a', { href }, name)), hint(summary.filter(Boolean).join(' · '))),
    weekView(schedule.windows),
    div(
      'badges',
      sites.some((site) => !site.current) && badge('warn', 'Stale'),
      tags(target?.tags),
      exceptions.length > 0 && badge('plain', count(exceptions.length, 'exception')),
      priority ? badge('plain', `Priority ${number(priority)}`) : undefined,
      schedule.enforce && badge('plain', 'Enforced'),
      schedule.mirror && badge('plain', 'Mirrored'),
    ),
  );
}

export function scheduleList({ fleet, mayChange, signal }: Context): HTMLElement {
  const list = h('div');
  fleet.watch(signal, () => {
    const cards = allSchedules(fleet).map(scheduleCard);
    const words = 'A schedule switches panels on and off, even while the broker is down.';
    refill(
      list,
      cards.length > 0
        ? div('cards', cards)
        : div('card', empty('calendar', 'No schedules yet', hint(words))),
    );
  });
  const create = { class: 'button primary', href: address('schedule') };
  return div(
    'page',
    pageHeader(
      'Schedules',
      'When panels should be on',
      mayChange && h('a', create, icon('plus'), 'New schedule'),
    ),
    list,
  );
}
