// How a panel's condition and alerts look, wherever they are shown.
import type { Panel } from '../data/fleet';
import { label } from '../data/format';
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
