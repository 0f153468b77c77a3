// Sorting and grouping.

const collator = new Intl.Collator(undefined, { numeric: true });
export const naturalOrder = (a = '', b = ''): number => collator.compare(a, b);

/** In the natural order of the keys. An item with several keys is in several groups. */
export function groupBy<T>(items: T[], keysOf: (item: T) => Iterable<string>): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)?.push(item);
    }
  }
  return new Map([...groups].sort(([a], [b]) => naturalOrder(a, b)));
}
