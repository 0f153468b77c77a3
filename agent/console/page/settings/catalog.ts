// The settings that a mixed group of panels has, merged by name.
import type { Profile, Value } from 'messages';
import type { Panel } from '../data/fleet';
import { label, valueText } from '../data/format';
import { naturalOrder } from '../data/order';

export interface SharedSetting {
  /** As the first family has it. */
  setting: Profile.Setting;
  /** How many of the panels have it. */
  owners: number;
  /** Every choice, and how many panels have each. */
  options: Map<string, number>;
}

export interface Catalog {
  panels: number;
  settings: Map<string, SharedSetting>;
}

/** These are offered first, in this order. */
export const commonSettings = ['volume', 'remote_lock', 'keypad_lock', 'source', 'light_level'];
const lightSettings = ['light_level', 'backlight', 'brightness'];

const lightLevel: Profile.Setting = {
  name: 'light_level',
  type: 'NUMBER',
  readable: true,
  writable: true,
  min: 0,
  max: 100,
  description: 'The backlight, or the brightness where a panel has no backlight setting.',
};

/** What a command can set, apart from power. */
function writableSettings(profile: Profile | undefined): Profile.Setting[] {
  const own = (profile?.settings ?? []).filter(
    ({ name, writable }) => writable && name !== 'power',
  );
  return own.some(({ name = '' }) => lightSettings.includes(name)) ? [...own, lightLevel] : own;
}

/** A schedule or policy can keep it at a value. */
export function isKeepable({
  type = 'TEXT',
  readable,
  on_demand,
  needs_force,
}: Profile.Setting): boolean {
  return ['NUMBER', 'SWITCH', 'CHOICE'].includes(type) && !!readable && !on_demand && !needs_force;
}

export function catalogOf(
  panels: Panel[],
  wanted: (setting: Profile.Setting) => boolean = () => true,
): Catalog {
  const families = new Map<Profile | undefined, number>();
  for (const { profile } of panels) families.set(profile, (families.get(profile) ?? 0) + 1);

  const settings = new Map<string, SharedSetting>();
  for (const [profile, size] of families) {
    for (const setting of writableSettings(profile).filter(wanted)) {
      const { name = '', options = [] } = setting;
      const shared = settings.get(name) ?? { setting, owners: 0, options: new Map() };
      shared.owners += size;
      for (const option of options) {
        shared.options.set(option, (shared.options.get(option) ?? 0) + size);
      }
      settings.set(name, shared);
    }
  }
  return { panels: panels.length, settings };
}

/** Those that most panels have come first. */
export function rankedOptions({ options }: SharedSetting): [option: string, owners: number][] {
  return [...options].sort(([a, haveA], [b, haveB]) => haveB - haveA || naturalOrder(a, b));
}

/** What an editor offers before the user has chosen. It never darkens a screen. */
export function firstValue(shared: SharedSetting): Value {
  const { name = '', type, min, max, unit } = shared.setting;
  if (name === 'light_level') return 70;
  if (lightSettings.includes(name)) return '70%';
  if (type === 'NUMBER' && max !== undefined && !min && !unit) {
    return name.endsWith('volume') ? '30%' : '50%';
  }
  if (type === 'NUMBER') return min ?? 0;
  if (type === 'SWITCH') return name !== 'backlight_zero';
  if (type === 'ACTION') return true;
  const usual = ['locked', 'hdmi1'].find((option) => shared.options.has(option));
  return usual ?? rankedOptions(shared)[0]?.[0] ?? '';
}

/** `Light level: 40%`. */
export function settingText(name: string, value: Value | undefined): string {
  const percent = name === 'light_level' && typeof value === 'number' ? '%' : '';
  return `${label(name)}: ${valueText(value)}${percent}`;
}
