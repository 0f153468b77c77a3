// Every schedule of every site.
import type { Schedule } from 'messages';
import type { Fleet, Site } from '../data/fleet';
import { count } from '../data/format';
import { type Copies, editorAddress } from '../rules/copies';
import { schedules } from '../rules/kind';
import { ruleCard, ruleList } from '../rules/list';
import { weekView } from '../rules/week';
import { type Child, h } from '../ui/dom';
import { badge, banner, button, hint } from '../ui/parts';
import { address, type Context } from '../view';
import { openHolidayDialog } from './holidays';

/** The one site without a schedule that all the others have. */
function oddSiteOut({ sites }: Fleet, name: string): Site | undefined {
  const [lacking, ...more] = sites.filter((site) => !site.schedules.has(name));
  if (!lacking || more.length > 0) return undefined;
  // Of two sites, each may simply have its own.
  const hasOwn = [...lacking.schedules.keys()].some((id) =>
    sites.every((site) => site === lacking || !site.schedules.has(id)),
  );
  return sites.length === 2 && hasOwn ? undefined : lacking;
}

/** By the agents' word, so a panel that another schedule wins does not count. */
function governed({ rule: { name }, sites }: Copies<Schedule>): Child {
  let amount = 0;
  for (const site of sites) {
    for (const state of site.states.values()) amount += Number(state.schedule === name);
  }
  const href = address('fleet', { rule: `schedule:${name}` });
  return amount > 0
    ? h('p', {}, h('a', { href }, `Governs ${count(amount, 'panel')}`))
    : h('div', {}, 'Governs no panel', hint('Another schedule outranks it, or none matches.'));
}

function scheduleCard({ fleet, mayChange }: Context, copies: Copies<Schedule>): HTMLElement {
  const { name = '', windows, timezone, exceptions = [], enforce, mirror } = copies.rule;
  const lacking = oddSiteOut(fleet, name)?.name;
  const gap =
    lacking &&
    banner(
      'warn',
      `Missing at ${lacking}.`,
      'Every other site has it. ',
      mayChange && h('a', { href: editorAddress(schedules, copies, { add: lacking }) }, 'Add it'),
    );
  return ruleCard(
    schedules,
    copies,
    [governed(copies), gap, weekView(windows)],
    [
      timezone && badge('plain', timezone),
      exceptions.length > 0 && badge('plain', count(exceptions.length, 'exception')),
      enforce && badge('plain', 'Enforced'),
      mirror && badge('plain', 'Mirrored'),
    ],
  );
}

export function scheduleList(context: Context): HTMLElement {
  return ruleList(context, {
    kind: schedules,
    subtitle: 'When panels should be on',
    introduction: 'A schedule switches panels on and off, even while the broker is down.',
    actions: button('Load holidays', () => openHolidayDialog(context.fleet), { icon: 'upload' }),
    cards: (all) => all.map((copies) => scheduleCard(context, copies)),
  });
}
