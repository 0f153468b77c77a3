// Passing messages.
import { errorText } from '../data/format';
import { type Child, div, h } from './dom';
import { icon } from './icons';
import { iconButton } from './parts';

export const toasts = h('div', { class: 'toasts', 'aria-live': 'polite' });

/** Good news fades. Bad news stays until it is dismissed or pushed out. */
export function toast(tone: 'good' | 'bad', ...words: Child[]): void {
  const dismiss = (): void => element.remove();
  const element = div(
    `toast ${tone}`,
    icon(tone === 'good' ? 'check' : 'warning'),
    h('p', {}, words),
    iconButton('Dismiss', 'close', dismiss),
  );
  toasts.append(element);
  if (toasts.children.length > 3) toasts.firstElementChild?.remove();
  if (tone === 'good') setTimeout(dismiss, 3500);
}

export const toastError = (error: unknown): void => toast('bad', errorText(error));
