// Fields that the dialogs of the inventory have in common.
import type { Profile } from 'messages';
import type { Site } from '../data/fleet';
import { naturalOrder } from '../data/order';
import { type Child, h } from '../ui/dom';
import { asOptions, field, input, type Option, select } from '../ui/inputs';

function profileText({ name = '', description }: Profile): string {
  return description ? `${description.replace(/\.$/, '')} (${name})` : name;
}

/** All that `site` knows, or those of them in `names`. */
export function profileOptions(site: Site, names?: string[]): Option[] {
  return [...site.profiles.values()]
    .filter(({ name = '' }) => names?.includes(name) ?? true)
    .map((profile): Option => [profile.name ?? '', profileText(profile)])
    .sort(([, a], [, b]) => naturalOrder(a, b));
}

/** It offers the serial ports of the agent's machine. */
export function addressField(
  site: Site,
  [name, placeholder, help]: [name: string, placeholder: string, help: string],
  value: string | undefined,
  onInput: (text: string) => void,
): Child {
  const ports = site.health?.serial_ports ?? [];
  const box = input(value, (text) => onInput(text.trim()), {
    required: true,
    placeholder,
    list: 'serial-ports',
  });
  const options = ports.map((port) => h('option', { value: port }, 'Serial port'));
  const words = ports.length > 0 ? `${help} Or a serial port, such as ${ports[0]}.` : help;
  return h('div', {}, field(name, box, words), h('datalist', { id: 'serial-ports' }, options));
}

export function baudField(value: number | undefined, onChange: (baud?: number) => void): Child {
  const rates = [1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200].map(String);

  const take = (rate: string): void => onChange(Number(rate) || undefined);
  const chooser = select([['', 'Usual (9600)'], ...asOptions(rates)], String(value ?? ''), take);
  return field('Baud rate', chooser, 'Only for a serial port.');
}

/** The agent makes `koln-sud` of `Köln Süd`. */
export function typedTags(text: string): string[] {
  return text
    .split(/[,;]/)
    .map((tag) => tag.trim())
    .filter(Boolean);
}
