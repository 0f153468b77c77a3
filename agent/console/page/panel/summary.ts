// What the panel is, and how it is doing now.
import { guideOf } from '../data/alerts';
import type { Panel } from '../data/fleet';
import { hours, label, temperature } from '../data/format';
import { exactTime, foreignTime, switchText } from '../data/time';
import { helpLinks, symptomsOfAlert } from '../help/links';
import { overridesOf } from '../holds/describe';
import { release } from '../holds/dialog';
import { standingsOf } from '../policy/standing';
import { type Kind, policies, type Rule, schedules } from '../rules/kind';
import { type Child, div, h } from '../ui/dom';
import { icon } from '../ui/icons';
import { banner, button, facts, hint, tags, tile } from '../ui/parts';
import { address } from '../view';

function advice(alert: string, panel: Panel): Child {
  const { cause = '', remedy = '' } = guideOf(alert);
  return [`${cause} ${remedy}`, helpLinks(symptomsOfAlert(alert, panel))];
}

export function panelBanners(panel: Panel): Child {
  const { site, lastState, condition } = panel;
  const seen = lastState?.seen_at && `It was last seen on ${exactTime(lastState.seen_at)}.`;
  return [
    !site.status.online &&
      banner('warn', `The agent of ${site.name} is offline.`, 'This panel is stale. ', seen),
    condition.kind === 'UNREACHABLE' &&
      banner('bad', 'The panel does not answer.', seen, ' ', advice('UNREACHABLE', panel)),
    panel.alerts.map((alert) => banner('warn', `${label(alert)}.`, advice(alert, panel))),
    panel.isBlack &&
      banner('warn', 'On, with its light level at 0.', 'Raise it under Controls, Picture.'),
  ];
}

/** The agent's sentence on what is wanted of the panel, and what is set aside for now. */
export function explanation(panel: Panel, mayChange: boolean): Child {
  const { differs, explanation: words = '' } = panel.state?.wanted ?? {};
  const overrides = overridesOf(panel);
  const { timeZone } = panel;
  const zoned = /\d:\d\d/.test(words) && timeZone && foreignTime(Date.now(), timeZone);
  const lines = overrides.map((each) => h('li', {}, icon(each.icon), h('p', {}, each.long)));
  return (
    (words || overrides.length > 0) &&
    h(
      'section',
      { class: `why ${differs ? 'warn' : 'note'}`, 'aria-label': 'Why is it so?' },
      div(
        'stack tight',
        h('h2', {}, 'Why is it so?'),
        words && h('p', {}, words),
        zoned && hint(`Its times are those of ${timeZone}.`),
        overrides.length > 0 && h('ul', {}, lines),
      ),
      mayChange && overrides[0] && button(`End ${overrides[0].kind}`, () => release([panel])),
    )
  );
}

export function tiles({ readings, state }: Panel): Child {
  return [
    tile('Source', readings?.source && label(readings.source)),
    tile('Temperature', temperature(readings?.temperatures_c)),
    tile('Operating hours', hours(readings?.operating_hours)),
    tile('Next switch', switchText(state?.next_switch)),
  ];
}

export function identity(panel: Panel): Child {
  const { site, info, lastState, state, profile } = panel;
  const { schedule, mirror } = state ?? {};
  const link = <R extends Rule>(kind: Kind<R>, name: string): Child => {
    const href = address(kind.noun, { site: site.name, name });
    return h('div', {}, h('a', { href }, kind.storedAt(site).get(name)?.title ?? name));
  };
  const policyLinks = [...standingsOf(panel).keys()]
    .filter((cause) => cause.startsWith('policy:'))
    .sort()
    .map((cause) => link(policies, cause.slice('policy:'.length)));
  return facts([
    ['Vendor', profile?.vendor],
    ['Model', lastState?.model],
    ['Serial number', lastState?.serial_number],
    ['Firmware', lastState?.firmware],
    ['Profile', info.profile],
    ['Address', info.address],
    ['Monitor ID', String(info.monitor_id ?? 0)],
    ['MAC', lastState?.mac ?? info.mac],
    ['Tags', tags(info.tags)],
    ...Object.entries(info.labels ?? {}).sort(),
    ['Schedule', schedule && link(schedules, schedule)],
    ['Policies', policyLinks.length > 0 && policyLinks],
    ['Own timers', mirror],
  ]);
}
