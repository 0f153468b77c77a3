// One editor for each type of setting.
import type { Profile, Value, Values } from 'messages';
import { label, valueText } from '../data/format';
import { fromTyped, toTyped } from '../settings/typed';
import { div, form, h, refill, span } from '../ui/dom';
import { field, group, type Option, select, setOptions } from '../ui/inputs';
import { button } from '../ui/parts';
import { debounce } from '../ui/timing';

export interface Editor {
  element: HTMLElement;
  /** `undefined` is unknown. */
  show?(value: Value | undefined): void;
}

type Submit = (value: Value) => void;

/** Arrow keys change a slider or a list at each press. Only where they come to rest is sent. */
const restTime = 400;

function setButton(name: string | undefined): HTMLElement {
  return h('button', { class: 'button', 'aria-label': `Set ${label(name)}` }, 'Set');
}

function choices({ options = [] }: Profile.Setting): Option[] {
  return options.map((option) => [option, label(option)]);
}

function reading({ unit }: Profile.Setting): Editor {
  const element = span('reading');
  const suffix = unit ? ` ${unit}` : '';
  return {
    element,
    show: (value) =>
      refill(element, value === undefined ? span('none', 'Unknown') : valueText(value) + suffix),
  };
}

function slider({ name, min, max }: Profile.Setting, submit: Submit): Editor {
  const range = h('input', { type: 'range', min, max, 'aria-label': `${label(name)} slider` });
  const box = h('input', { type: 'number', min, max, 'aria-label': label(name), placeholder: '–' });
  const element = div('slider', range, box);
  const sendSoon = debounce(restTime, submit);
  range.addEventListener('input', () => (box.value = range.value));
  element.addEventListener('change', () => {
    if (box.value !== '' && box.reportValidity()) sendSoon(box.valueAsNumber);
  });
  const show = (value: Value | undefined): void => {
    box.value = toTyped(value);
    // Without a reading it rests in the middle, since a nudge from 0 would darken a screen.
    range.value = toTyped(value);
    range.classList.toggle('unknown', value === undefined);
  };
  return { element, show };
}

function buttons(name: string, options: [Value, string][], submit: Submit): Editor {
  const all = options.map(([value, text]) => button(text, () => submit(value)));
  return {
    element: group(label(name), 'joined', all),
    show: (now) =>
      all.forEach((one, i) => one.setAttribute('aria-pressed', String(options[i]?.[0] === now))),
  };
}

function list(setting: Profile.Setting, submit: Submit): Editor {
  const sendSoon = debounce(restTime, (value: string) => value && submit(value));
  const element = select([], '', sendSoon, { 'aria-label': label(setting.name) });
  const show = (value: Value | undefined): void => {
    const blank: Option[] = [['', setting.readable ? 'Unknown' : 'Choose…']];
    setOptions(
      element,
      [...(value === undefined ? blank : []), ...choices(setting)],
      toTyped(value),
    );
  };
  return { element, show };
}

function record({ name, fields = [] }: Profile.Setting, submit: Submit): Editor {
  const boxes = fields.map((key) => ({ key, box: h('input', { spellcheck: 'false' }) }));
  const send = (): void => {
    const filled = boxes.filter(({ box }) => box.value.trim() !== '');
    submit(Object.fromEntries(filled.map(({ key, box }) => [key, fromTyped(box.value)])));
  };
  const inputs = boxes.map(({ key, box }) => field(label(key), box));
  return {
    element: form('record', send, inputs, setButton(name)),
    show: (value) => {
      for (const { key, box } of boxes) box.value = toTyped((value as Values | undefined)?.[key]);
    },
  };
}

function typed({ name, type }: Profile.Setting, submit: Submit): Editor {
  const box = h('input', { 'aria-label': label(name), required: true, spellcheck: 'false' });
  const send = (): void => submit(type === 'TEXT' ? box.value : fromTyped(box.value));
  return {
    element: form('inline', send, box, setButton(name)),
    show: (value) => (box.value = toTyped(value)),
  };
}

export function editorFor(setting: Profile.Setting, writable: boolean, submit: Submit): Editor {
  const { name = '', type, readable, min, max, options = [], fields, needs_force } = setting;
  if (!writable) return reading(setting);
  if (type === 'ACTION') {
    const kind = needs_force ? 'danger' : undefined;
    return { element: button(label(name), () => submit(true), { kind }) };
  }
  if (type === 'SWITCH') {
    const sides = [false, true].map((side): [Value, string] => [side, valueText(side)]);
    return buttons(name, sides, submit);
  }
  if (type === 'CHOICE') {
    if (readable || options.length > 3) return list(setting, submit);
    return { element: buttons(name, choices(setting), submit).element };
  }
  if (type === 'NUMBER' && readable && min !== undefined && max !== undefined) {
    return slider(setting, submit);
  }
  return fields ? record(setting, submit) : typed(setting, submit);
}
