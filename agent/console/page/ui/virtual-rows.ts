// A long list of equally tall rows, of which only those near the window exist.
import { h } from './dom';

export interface Row {
  element: HTMLElement;
  update(): void;
}

const spareRows = 8;

/** The rows are one stop for Tab, and the arrow keys move among them. */
export class VirtualRows<Item> {
  readonly element = h('div', { class: 'virtual-rows', role: 'rowgroup' });
  private items: Item[] = [];
  private readonly rows = new Map<Item, Row>();
  private active?: Item;

  constructor(
    private readonly makeRow: (item: Item) => Row,
    signal: AbortSignal,
  ) {
    addEventListener('scroll', () => this.draw(), { signal, passive: true });
    addEventListener('resize', () => this.draw(), { signal });
    this.element.addEventListener('keydown', (event) => this.onKey(event));
  }

  show(items: Item[]): void {
    this.items = items;
    this.element.style.setProperty('--rows', String(items.length));
    for (const row of this.rows.values()) row.update();
    this.draw();
  }

  private rowHeight(): number {
    return this.element.offsetHeight / this.items.length || innerHeight;
  }

  private draw(): void {
    const above = -this.element.getBoundingClientRect().top;
    const height = this.rowHeight();
    const first = Math.max(0, Math.floor(above / height) - spareRows);
    const end = Math.max(0, Math.ceil((above + innerHeight) / height)) + spareRows;
    const wanted = new Map(this.items.slice(first, end).map((item, i) => [item, first + i]));

    // The active row stays wherever it is, so that scrolling does not drop the focus.
    const activeIndex = this.active ? this.items.indexOf(this.active) : -1;
    if (this.active && activeIndex >= 0) wanted.set(this.active, activeIndex);
    const tabStop = activeIndex >= 0 ? activeIndex : first;

    for (const [item, row] of this.rows) {
      if (!wanted.has(item) && this.rows.delete(item)) row.element.remove();
    }
    const ordered = [...wanted].sort(([, a], [, b]) => a - b);
    this.arrange(ordered.map(([item, index]) => this.rowAt(item, index, index === tabStop)));
  }

  private rowAt(item: Item, index: number, tabStop: boolean): HTMLElement {
    let row = this.rows.get(item);
    if (!row) {
      row = this.makeRow(item);
      row.update();
      row.element.addEventListener('focusin', () => (this.active = item));
      this.rows.set(item, row);
    }
    row.element.style.setProperty('--index', String(index));
    row.element.setAttribute('aria-rowindex', String(index + 2));
    row.element.tabIndex = tabStop ? 0 : -1;
    return row.element;
  }

  /** Puts the rows in reading order without moving the one that has the focus. */
  private arrange(elements: HTMLElement[]): void {
    let next = this.element.firstElementChild;
    for (const element of elements) {
      if (element === next || element.contains(document.activeElement)) {
        next = element.nextElementSibling;
      } else {
        this.element.insertBefore(element, next);
      }
    }
  }

  private onKey(event: KeyboardEvent): void {
    const page = Math.floor(innerHeight / this.rowHeight()) - 2;
    const steps: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      End: Infinity,
      Home: -Infinity,
    };
    const step = steps[event.key];
    if (!step || !this.active) return;
    event.preventDefault();
    const index = Math.min(this.items.indexOf(this.active) + step, this.items.length - 1);
    this.active = this.items[Math.max(0, index)];
    this.draw();
    const element = this.active && this.rows.get(this.active)?.element;
    element?.focus({ preventScroll: true });
    element?.scrollIntoView({ block: 'nearest' });
  }
}
