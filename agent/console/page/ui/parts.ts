// The pieces that every page is made of.
import { sentence } from '../data/format';
import { type Child, div, fill, h, span } from './dom';
import { icon, type IconName } from './icons';

export type Tone = 'good' | 'bad' | 'warn' | 'note' | 'plain';

export interface ButtonOptions {
  icon?: IconName;
  kind?: 'primary' | 'danger' | 'quiet';
  /** Shows the icon alone, and keeps the text as its name. */
  compact?: boolean;
}

export function button(
  text: string,
  onclick: () => unknown,
  { icon: name, kind, compact }: ButtonOptions = {},
): HTMLButtonElement {
  const classes = ['button', kind, compact && 'compact'].filter(Boolean).join(' ');
  const naming = compact ? { 'aria-label': text, title: text } : {};
  return h(
    'button',
    { type: 'button', class: classes, onclick, ...naming },
    name && icon(name),
    !compact && text,
  );
}

/** Shows only its icon. */
export function iconButton(text: string, name: IconName, onclick: () => unknown): HTMLElement {
  return button(text, onclick, { icon: name, kind: 'quiet', compact: true });
}

/** Marks a control as busy while `work` runs. It is not disabled, since that would drop the focus. */
export async function busy(control: Element, work: () => Promise<unknown>): Promise<void> {
  if (control.hasAttribute('aria-busy')) return;
  control.setAttribute('aria-busy', 'true');
  try {
    await work();
  } finally {
    control.removeAttribute('aria-busy');
  }
}

/** A button that is busy while its `work` runs. */
export function busyButton(
  text: string,
  work: () => Promise<unknown>,
  look?: ButtonOptions,
): HTMLButtonElement {
  const element = button(text, () => busy(element, work), look);
  return element;
}

export function pageHeader(title: Child, subtitle: Child, ...actions: Child[]): HTMLElement {
  return h(
    'header',
    { class: 'page-header' },
    div('titles', h('h1', { tabindex: -1 }, title), div('subtitle', subtitle)),
    div('actions', actions),
  );
}

export function backLink(text: string, href: string): HTMLElement {
  return h('a', { class: 'back', href }, icon('left'), text);
}

export function card(title: string, body: Child, ...actions: Child[]): HTMLElement {
  return h(
    'section',
    { class: 'card', 'aria-label': title },
    h('header', {}, h('h2', {}, title), actions),
    body,
  );
}

export function badge(tone: Tone, ...content: Child[]): HTMLElement {
  return span(`badge ${tone}`, content);
}

export function banner(tone: Tone, title: string, ...words: Child[]): HTMLElement {
  return div(
    `banner ${tone}`,
    icon(tone === 'bad' || tone === 'warn' ? 'warning' : 'info'),
    h('p', {}, h('strong', {}, title), ' ', words),
  );
}

/** A place for banners, which a screen reader reads out as they come. */
export function bannerArea(role: 'alert' | 'status'): HTMLElement {
  return h('div', { class: 'banners', role });
}

/** A bad banner for each fault, in place of what `area` held. */
export function showFaults(area: Element, title: string, ...faults: string[]): void {
  const banners = faults.map((fault) => banner('bad', title, sentence(fault)));
  fill(area, banners);
}

export function empty(name: IconName, title: string, words?: string): HTMLElement {
  return div('card empty', span('emblem', icon(name)), h('h2', {}, title), words && hint(words));
}

export function tile(name: string, figure: string | undefined, words?: string): HTMLElement {
  const shown = figure ? span('figure', figure) : span('figure none', '–');
  return div('tile', span('name', name), shown, words && span('hint', words));
}

/** A bar whose parts are as long as their shares. */
export function shareBar(className: string, shares: [look: string, share: number][]): HTMLElement {
  const bar = span(className);
  for (const [look, share] of shares) bar.appendChild(span(look)).style.flexGrow = String(share);
  return bar;
}

export function loading(text = 'Loading…'): HTMLElement {
  return h('div', { class: 'loading', role: 'status' }, span('spinner'), text);
}

export function hint(...words: Child[]): HTMLElement {
  return h('p', { class: 'hint' }, words);
}

/** Terms and their values. Those without a value are left out. */
export function facts(pairs: [string, Child][]): HTMLElement {
  const known = pairs.filter(([, value]) => value);
  const rows = known.map(([term, value]) => h('div', {}, h('dt', {}, term), h('dd', {}, value)));
  return h('dl', { class: 'facts' }, rows);
}

export function tags(names: string[] = []): Child {
  const all = names.map((name) => span('tag', name));
  return all.length > 0 && span('tags', all);
}
