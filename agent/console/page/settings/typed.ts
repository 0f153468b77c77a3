// A setting's value as the text of a field, and back.
import type { Value } from 'messages';

export function toTyped(value: Value | undefined): string {
  if (Array.isArray(value)) return value.map(toTyped).join(', ');
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
}

/** JSON if it can be, a list if it has commas, and else text. */
export function fromTyped(text: string): Value {
  try {
    return JSON.parse(text);
  } catch {
    return text.includes(',') ? text.split(',').map(fromTyped) : text.trim();
  }
}
