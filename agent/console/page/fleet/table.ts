// The list of panels, with its selection.
import type { Panel } from '../data/fleet';
import { hours, label, temperature } from '../data/format';
import { switchText } from '../data/time';
import { type Child, div, h, refill, span } from '../ui/dom';
import { icon } from '../ui/icons';
import { tags } from '../ui/parts';
import { onChange } from '../ui/timing';
import { type Row, VirtualRows } from '../ui/virtual-rows';
import { type Context, panelAddress } from '../view';
import { alertBadge, mismatchBadge, overrideBadge, status } from './status';

function stateCell(panel: Panel, mayChange: boolean): Child {
  const trouble = alertBadge(panel) || mismatchBadge(panel);
  return [status(panel), div('marks', trouble, overrideBadge(panel, mayChange))];
}

type Content = (panel: Panel, mayChange: boolean) => Child;

const columns: [kind: string, title: string, content: Content][] = [
  ['state', 'State', stateCell],
  ['source', 'Source', ({ readings }) => readings?.source && label(readings.source)],
  ['labels', 'Tags', ({ info }) => tags(info.tags)],
  ['degrees', 'Temp.', ({ readings }) => temperature(readings?.temperatures_c)],
  ['hours', 'Hours', ({ readings }) => hours(readings?.operating_hours)],
  ['next', 'Next switch', ({ state }) => switchText(state?.next_switch)],
];

function cell(role: string, kind: string, ...content: Child[]): HTMLElement {
  return h('div', { role, class: `cell ${kind}` }, content);
}

export class PanelTable {
  readonly element: HTMLElement;
  readonly selection = new Set<Panel>();
  private shown: Panel[] = [];
  private lastPicked?: Panel;
  private readonly rows: VirtualRows<Panel>;
  private readonly heads = new Map<string, HTMLElement>();
  private readonly all = h('input', {
    type: 'checkbox',
    'aria-label': 'Select all listed panels',
    onchange: () => this.select(this.shown, this.all.checked),
  });

  constructor(
    private readonly context: Context,
    private readonly onSelection: () => void,
    onSort: (column: string) => void,
  ) {
    for (const [kind, title] of [['name', 'Panel'] as const, ...columns]) {
      const sorter = h('button', { onclick: () => onSort(kind) }, title, icon('up'));
      this.heads.set(kind, cell('columnheader', kind, sorter));
    }
    this.rows = new VirtualRows((panel) => this.makeRow(panel), context.signal);
    const head = h(
      'div',
      { role: 'row', class: 'row head', 'aria-rowindex': 1 },
      cell('columnheader', 'pick', context.mayChange && h('label', {}, this.all)),
      [...this.heads.values()],
    );
    this.element = h(
      'div',
      {
        role: 'grid',
        class: context.mayChange ? 'panels' : 'panels read-only',
        'aria-label': 'Panels',
        'aria-multiselectable': String(context.mayChange),
      },
      head,
      this.rows.element,
    );
  }

  /** The selected panels that the filters leave out. */
  get hiddenSelected(): Panel[] {
    const shown = new Set(this.selection.size > 0 ? this.shown : []);
    return [...this.selection].filter((panel) => !shown.has(panel));
  }

  showOrder(order: string): void {
    for (const [kind, head] of this.heads) {
      const direction = order === kind ? 'ascending' : order === `-${kind}` ? 'descending' : 'none';
      head.setAttribute('aria-sort', direction);
    }
  }

  show(panels: Panel[]): void {
    this.shown = panels;
    for (const panel of this.selection) {
      if (panel.site.panels.get(panel.id) !== panel) this.selection.delete(panel);
    }
    const selected = this.selection.size - this.hiddenSelected.length;
    this.all.checked = selected > 0 && selected === panels.length;
    this.all.indeterminate = selected > 0 && selected < panels.length;
    this.element.hidden = panels.length === 0;
    this.element.setAttribute('aria-rowcount', String(panels.length + 1));
    this.rows.show(panels);
    this.onSelection();
  }

  select(panels: Panel[], selected: boolean): void {
    for (const panel of panels) this.selection[selected ? 'add' : 'delete'](panel);
    this.show(this.shown);
  }

  /** With `extend`, everything from the panel picked before follows suit. */
  private pick(panel: Panel, extend: boolean): void {
    const here = this.shown.indexOf(panel);
    const before = extend && this.lastPicked ? this.shown.indexOf(this.lastPicked) : -1;
    const other = before < 0 ? here : before;
    this.lastPicked = panel;
    const range = this.shown.slice(Math.min(here, other), Math.max(here, other) + 1);
    this.select(range, !this.selection.has(panel));
  }

  private makeRow(panel: Panel): Row {
    const { mayChange } = this.context;
    const box = h('input', {
      type: 'checkbox',
      tabindex: -1,
      onclick: (event) => this.pick(panel, event.shiftKey),
    });
    const link = h('a', { href: panelAddress(panel), tabindex: -1 });
    const detail = div('hint');
    const cells = columns.map(([kind, , content]) => ({ node: cell('gridcell', kind), content }));
    const onkeydown = (event: KeyboardEvent): void => {
      if (event.key === 'Enter') link.click();
      if (event.key !== ' ' || !mayChange || event.target === box) return;
      event.preventDefault();
      this.pick(panel, event.shiftKey);
    };
    const element = h(
      'div',
      { role: 'row', class: 'row', onkeydown },
      cell('gridcell', 'pick', mayChange && h('label', {}, box)),
      cell('gridcell', 'name', link, detail),
      cells.map(({ node }) => node),
    );

    const redraw = onChange<unknown[]>(() => {
      const { site, info, lastState } = panel;
      box.setAttribute('aria-label', `Select ${panel.name}`);
      refill(link, panel.name);
      refill(detail, [site.name, info.id, lastState?.model].filter(Boolean).join(' · '));
      for (const { node, content } of cells) {
        refill(node, content(panel, mayChange) || span('none', '–'));
      }
    });
    const update = (): void => {
      redraw(panel.info, panel.lastState, panel.site.current);
      box.checked = this.selection.has(panel);
      if (mayChange) element.setAttribute('aria-selected', String(box.checked));
    };
    return { element, update };
  }
}
