// Starts and ends holds, maintenance and silence, for any set of panels.
import type { Command, PanelState } from 'messages';
import type { Panel } from '../data/fleet';
import { count, label, someNames, someOf } from '../data/format';
import { runWithProgress } from '../fleet/progress';
import { confirm, formDialog } from '../ui/dialog';
import { type Child, div, fill, h } from '../ui/dom';
import { checkbox, field, group, input, type Option, segmented } from '../ui/inputs';
import { banner, hint } from '../ui/parts';
import { overridesOf } from './describe';
import { untilFields } from './until';

type HoldKind = 'on' | 'off' | 'maintenance' | 'silence';

const thenSchedule = 'whatever the schedule says. Afterwards the schedule takes over again.';
const kinds: Record<HoldKind, { tab: string; verb: string; words: string }> = {
  on: { tab: 'Keep on', verb: 'Keep on', words: `Switches on now, ${thenSchedule}` },
  off: { tab: 'Keep off', verb: 'Keep off', words: `Switches off now, ${thenSchedule}` },
  maintenance: {
    tab: 'Maintenance',
    verb: 'Start maintenance',
    words: 'Schedules and policies leave the panels alone, and nobody is notified of their alerts.',
  },
  silence: {
    tab: 'Silence',
    verb: 'Silence',
    words: 'Nobody is notified of these alerts. They still show here, and schedules still run.',
  },
};

const isPower = (kind: HoldKind): boolean => kind === 'on' || kind === 'off';

function cautions(kind: HoldKind, panels: Panel[]): Child {
  const lit = panels.filter(({ condition }) => condition.kind === 'ON');
  const unscheduled = panels.filter(({ state }) => state && !state.schedule);
  return [
    kind === 'off' &&
      lit.length > 0 &&
      banner('warn', `${count(lit.length, 'panel')} will go dark now.`),
    isPower(kind) &&
      unscheduled.length > 0 &&
      banner('plain', `No schedule for ${someNames(unscheduled)}.`, 'Nothing switches at the end.'),
  ];
}

/** With none of them chosen, the silence is of all alerts, later ones too. */
function alertChoices(panels: Panel[], chosen: Set<PanelState.Alert>): HTMLElement {
  const offered = new Set([...chosen, ...panels.flatMap(({ state }) => state?.alerts ?? [])]);
  const element = group('Alerts', 'chips');
  const toggle = (change: () => unknown) => (): void => {
    change();
    const checked = [chosen.size === 0, ...[...offered].map((alert) => chosen.has(alert))];
    element.querySelectorAll('input').forEach((box, i) => (box.checked = checked[i] ?? false));
  };
  const chip = (alert: PanelState.Alert): Child =>
    checkbox(
      'chip',
      label(alert),
      chosen.has(alert),
      toggle(() => chosen.delete(alert) || chosen.add(alert)),
    );
  const clear = toggle(() => chosen.clear());
  fill(element, checkbox('chip', 'All alerts', chosen.size === 0, clear), [...offered].map(chip));
  return element;
}

/** `alerts` are chosen at first, for a silence. */
export function openHoldDialog(
  panels: Panel[],
  kind: HoldKind = 'on',
  alerts: PanelState.Alert[] = [],
): void {
  const silenced = new Set(alerts);
  let [note, endless] = ['', false];

  const [words, notes] = [h('p'), div('banners')];
  const until = untilFields([...new Set(panels.flatMap(({ timeZone }) => timeZone ?? []))]);
  const timing = h('fieldset', {}, until);
  const alertChips = alertChoices(panels, silenced);
  const extras = div(
    'stack',
    checkbox('check', 'Until someone ends it', endless, (on) => {
      endless = on;
      draw();
    }),
    field(
      'Note',
      input(note, (text) => (note = text.trim()), { maxlength: 160, placeholder: 'Optional' }),
    ),
  );

  const command = (): Command => {
    const end = timing.disabled ? undefined : until.end().toISOString();
    if (kind === 'maintenance') return { maintenance: { until: end, note } };
    if (kind === 'silence') return { silence: { alerts: [...silenced], until: end, note } };
    return { set: { power: kind }, hold_until: end };
  };
  const draw = (): void => {
    fill(words, kinds[kind].words);
    fill(notes, cautions(kind, panels));
    fill(submit, kinds[kind].verb);
    submit.classList.toggle('danger', kind === 'off');
    timing.hidden = timing.disabled = endless && !isPower(kind);
    extras.hidden = isPower(kind);
    alertChips.hidden = kind !== 'silence';
  };
  const tabs = Object.entries(kinds).map(([value, { tab }]): Option => [value, tab]);
  const chooser = segmented('What to do', tabs, kind, (value) => {
    kind = value as HoldKind;
    draw();
  });
  const submit = formDialog(
    panels.length > 1 ? `Hold ${count(panels.length, 'panel')}` : `Hold ${someNames(panels)}`,
    [
      panels.length > 1 && hint(someNames(panels)),
      chooser,
      words,
      alertChips,
      timing,
      extras,
      notes,
    ],
    kinds[kind].verb,
    () => runWithProgress(kinds[kind].verb, panels, command()),
  );
  draw();
}

/** Ends what the panels have of holds, maintenance and silence. It asks, since they may go dark. */
export async function release(selected: Panel[]): Promise<void> {
  const panels = selected.filter((panel) => overridesOf(panel).length > 0);
  const overrides = panels.flatMap(overridesOf);
  const what = someOf([...new Set(overrides.map(({ kind }) => kind))]);
  const words = overrides.every(({ kind }) => kind === 'silence')
    ? 'Alerts will be notified again.'
    : 'Schedules and policies take over at once. Outside its hours, a panel goes dark.';
  if (await confirm(`End the ${what} of ${someNames(panels)}?`, words, 'End now')) {
    runWithProgress(`End ${what}`, panels, { release: true });
  }
}
