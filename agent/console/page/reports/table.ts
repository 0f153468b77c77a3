// A table that scrolls sideways where it does not fit.
import { type Child, h } from '../ui/dom';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => Child;
  class?: string;
}

export function tableRows<Row>(columns: Column<Row>[], rows: Row[]): HTMLElement[] {
  const cells = (row: Row): Child =>
    columns.map((column) => h('td', { class: column.class }, column.cell(row)));
  return rows.map((row) => h('tr', {}, cells(row)));
}

export function table<Row>(name: string, columns: Column<Row>[], rows: Row[]): HTMLElement {
  const head = columns.map((column) => h('th', { class: column.class }, column.title));
  return h(
    'div',
    { class: 'sheet', tabindex: 0, role: 'region', 'aria-label': name },
    h('table', {}, h('thead', {}, h('tr', {}, head)), h('tbody', {}, tableRows(columns, rows))),
  );
}
