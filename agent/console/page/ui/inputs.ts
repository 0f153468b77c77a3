// Form controls.
import { type Attributes, type Child, div, h, refill, span } from './dom';
import { busy, button } from './parts';

/** A value and what it is called. */
export type Option = [value: string, text: string];

let groups = 0;

export function field(name: string, control: HTMLElement, help?: string): HTMLElement {
  return h('label', { class: 'field' }, span('name', name), control, help && span('hint', help));
}

export function input(
  value: string | undefined,
  onInput: (value: string) => void,
  attributes: Attributes = {},
): HTMLInputElement {
  const element = h('input', { value, autocomplete: 'off', spellcheck: 'false', ...attributes });
  element.addEventListener('input', () => onInput(element.value));
  return element;
}

/** Changes a select's options. A value that is none of them is added, so that it is never lost. */
export function setOptions(element: HTMLSelectElement, options: Option[], value: string): void {
  const all = options.some(([known]) => known === value) ? options : [...options, [value, value]];
  const children = all.map(([option, text]) => h('option', { value: option }, text));
  refill(element, children);
  if (element.value !== value) element.value = value;
}

export function select(
  options: Option[],
  value: string,
  onChange: (value: string) => void,
  attributes: Attributes = {},
): HTMLSelectElement {
  const element = h('select', attributes);
  setOptions(element, options, value);
  element.addEventListener('change', () => onChange(element.value));
  return element;
}

export const asOptions = (names: string[]): Option[] => names.map((name) => [name, name]);

/** `names` after an option that stands for all of them. */
export function allOr(all: string, names: string[]): Option[] {
  return [['', all], ...asOptions(names)];
}

export function checkbox(
  className: 'check' | 'chip',
  text: Child,
  checked: boolean | undefined,
  onChange: (checked: boolean, box: HTMLInputElement) => void,
): HTMLElement {
  const box = h('input', { type: 'checkbox', checked });
  box.addEventListener('change', () => onChange(box.checked, box));
  return h('label', { class: className }, box, h('span', {}, text));
}

export function group(name: string, className: string, ...controls: Child[]): HTMLElement {
  return h('div', { role: 'group', class: className, 'aria-label': name }, controls);
}

/** Chips that put their values into `chosen`, or take them out. */
export function chipField<Value>(
  name: string,
  values: Value[],
  chosen: Set<Value>,
  text: (value: Value) => string = String,
): HTMLElement {
  const chip = (value: Value): Child =>
    checkbox('chip', text(value), chosen.has(value), (on) => chosen[on ? 'add' : 'delete'](value));
  const element = div('field', span('name', name), group(name, 'chips', values.map(chip)));
  element.hidden = values.length === 0;
  return element;
}

function radios<T>(options: [T, Child][], value: T | undefined, onChange: (to: T) => void): Child {
  const shared = { type: 'radio', name: `radios-${++groups}`, required: value === undefined };
  return options.map(([option, text]) => {
    const own = { ...shared, checked: option === value, onchange: () => onChange(option) };
    return h('label', {}, h('input', own), h('span', {}, text));
  });
}

/** A row of radio buttons that looks like tabs. */
export function segmented(
  name: string,
  options: Option[],
  value: string,
  onChange: (value: string) => void,
): HTMLElement {
  const attributes = { role: 'radiogroup', class: 'segmented', 'aria-label': name };
  return h('div', attributes, radios(options, value, onChange));
}

/** A question with a few answers, each with its consequence. With no `value`, one must be picked. */
export function question<Answer>(
  text: string,
  answers: [Answer, name: string, consequence: string][],
  value: Answer | undefined,
  onChange: (answer: Answer) => void,
): HTMLElement {
  const options = answers.map(([answer, name, consequence]): [Answer, Child] => [
    answer,
    [name, ' ', span('hint', consequence)],
  ]);
  const attributes = { role: 'radiogroup', class: 'field', 'aria-label': text };
  return h('div', attributes, span('name', text), div('answers', radios(options, value, onChange)));
}

/** A button that asks for a file, and is busy while `take` works on it. */
export function fileButton(
  text: string,
  accept: string,
  take: (file: File) => Promise<unknown>,
): HTMLElement {
  const onchange = (): void => {
    const file = picker.files?.[0];
    picker.value = ''; // So that the same file can be picked again.
    if (file) void busy(visible, () => take(file));
  };
  const picker = h('input', { type: 'file', accept, hidden: true, onchange });
  const visible = button(text, () => picker.click(), { icon: 'upload' });
  return h('div', {}, visible, picker);
}
