// How a panel's condition and alerts look, wherever they are shown.
import type { Panel } from '../data/fleet';
import { label } from '../data/format';
import { overridesOf } from '../holds/describe';
import { release } from '../holds/dialog';
import { type Child, h, span } from '../ui/dom';
import { icon } from '../ui/icons';
import { badge } from '../ui/parts';

export function status({ condition: { kind, assumed }, state }: Panel): HTMLElement {
  const look = kind?.toLowerCase();
  let words = label(kind);
  if (kind === 'OFF' && state?.power === 'STANDBY') words = 'Standby';
  if (state?.link === 'ASLEEP') words = 'Asleep';
  const title = 'The last command that the panel took. Its power cannot be read.';
  return span(
    `status ${look}`,
    span(`dot ${look}`),
    words,
    assumed && h('small', { title }, ' assumed'),
  );
}

/** Names the first alert and counts the others, so that it fits a row. */
export function alertBadge({ alerts: [first, ...others] }: Panel): Child {
  const more = others.length > 0 && ` +${others.length}`;
  return first && badge('warn', icon('warning'), label(first), more);
}

/** Stands in for an alert where the panel is otherwise than wanted, or lit and black. */
export function mismatchBadge(panel: Panel): Child {
  const { differs, explanation: title } = panel.state?.wanted ?? {};
  if (panel.isBlack) return badge('warn', 'Light at 0');
  return differs && !panel.hasProblem && h('span', { class: 'badge warn', title }, 'Not as wanted');
}

/** Names the first hold, maintenance or silence. An operator can end them from it. */
export function overrideBadge(panel: Panel, mayChange: boolean): Child {
  const all = overridesOf(panel);
  const [first] = all;
  if (!first) return undefined;
  const title = all.map(({ long }) => long).join('\n');
  const end = {
    class: 'end',
    tabindex: -1,
    'aria-label': `End the ${first.kind} of ${panel.name}`,
    onclick: () => release([panel]),
  };
  return h(
    'span',
    { class: 'badge note', title },
    icon(first.icon),
    span('words', first.short, all.length > 1 && ` +${all.length - 1}`),
    mayChange && h('button', end, icon('close')),
  );
}
