// The order of the list.
import type { Panel } from '../data/fleet';
import { label } from '../data/format';
import { naturalOrder } from '../data/order';
import { toTime } from '../data/time';

type Key = string | number | undefined;

const conditionOrder = ['UNREACHABLE', 'ON', 'OFF', 'UNKNOWN', 'STALE'];

/** By column. */
const keys = new Map<string, (panel: Panel) => Key>([
  ['name', ({ name }) => name],
  ['state', ({ condition, alerts }) => `${conditionOrder.indexOf(condition.kind ?? '')} ${alerts}`],
  ['source', ({ readings }) => readings?.source && label(readings.source)],
  ['labels', ({ info }) => info.tags?.join(' ')],
  ['degrees', ({ readings }) => readings?.temperatures_c && Math.max(...readings.temperatures_c)],
  ['hours', ({ readings }) => readings?.operating_hours],
  ['next', ({ state }) => state?.next_switch?.at && toTime(state.next_switch.at)],
]);

/** Problems, then stale panels, then the rest; each in the order given. */
function problemsFirst(panels: Panel[]): Panel[] {
  const problems: Panel[] = [];
  const stale: Panel[] = [];
  const rest: Panel[] = [];
  for (const panel of panels) {
    (panel.hasProblem ? problems : panel.site.current ? rest : stale).push(panel);
  }
  return problems.concat(stale, rest);
}

function compare(a: Key, b: Key): number {
  return typeof a === 'number' && typeof b === 'number' ? a - b : naturalOrder(`${a}`, `${b}`);
}

/**
 * An `order` is a column, a column after `-` for downward, or empty for problems first. Equals stay
 * in the order given, and panels without a value go last either way.
 */
export function sorted(panels: Panel[], order: string): Panel[] {
  const keyOf = keys.get(order.replace(/^-/, ''));
  if (!keyOf) return problemsFirst(panels);
  const direction = order.startsWith('-') ? -1 : 1;
  const keyed = panels.map((panel) => ({ panel, key: keyOf(panel) }));
  const known = keyed.filter(({ key }) => key !== undefined);
  known.sort((a, b) => direction * compare(a.key, b.key));
  return [...known, ...keyed.filter(({ key }) => key === undefined)].map(({ panel }) => panel);
}

/** What a click on the head of `column` leads to. */
export function nextOrder(order: string, column: string): string {
  if (order === column) return `-${column}`;
  return order === `-${column}` ? '' : column;
}
