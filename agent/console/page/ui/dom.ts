// Builds elements. Strings only ever become text nodes and attribute values, never markup.

/** A part of a page that has more than its element may stand for it. */
export type Child = Node | string | false | undefined | Child[] | { element: Child };

type Listeners = {
  [Type in keyof HTMLElementEventMap as `on${Type}`]?: (event: HTMLElementEventMap[Type]) => void;
};
export type Attributes = Listeners & Record<string, unknown>;

function nodes(children: Child[]): (Node | string)[] {
  return children.flatMap((child) => {
    if (!child || typeof child === 'string' || child instanceof Node) return child || [];
    return nodes(Array.isArray(child) ? child : [child.element]);
  });
}

/** An attribute that is `false` or `undefined` is left out. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') {
      element.addEventListener(name.slice('on'.length), value as EventListener);
    } else if (value !== undefined && value !== false) {
      element.setAttribute(name, value === true ? '' : String(value));
    }
  }
  element.append(...nodes(children));
  return element;
}

export function div(className: string, ...children: Child[]): HTMLDivElement {
  return h('div', { class: className }, children);
}

export function span(className: string, ...children: Child[]): HTMLSpanElement {
  return h('span', { class: className }, children);
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...nodes(children));
}

/**
 * Like `fill`, but leaves the old children alone if the new ones look the same, so that live
 * updates disturb neither focus, clicks nor screen readers. Listeners are not compared.
 */
export function refill(parent: Element, ...children: Child[]): void {
  const draft = [...h('div', {}, children).childNodes];
  const same = draft.every((node, i) => node.isEqualNode(parent.childNodes[i] ?? null));
  if (!same || draft.length !== parent.childNodes.length) parent.replaceChildren(...draft);
}

/** Places an element along its parent, by fractions of the width. */
export function place<T extends HTMLElement>(element: T, from: number, to?: number): T {
  element.style.setProperty('--from', `${from * 100}%`);
  if (to !== undefined) element.style.width = `${(to - from) * 100}%`;
  return element;
}

/** A form that calls `submit` once its fields are valid, and never leaves the page. */
export function form(className: string, submit: () => unknown, ...children: Child[]): HTMLElement {
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    submit();
  };
  return h('form', { class: className, onsubmit }, children);
}
