// Gives one panel a command and tells the user how it went.
import type { Command, Profile, Result, Value, Values } from 'messages';
import { resultAt } from '../data/commands';
import type { Panel } from '../data/fleet';
import { label, sentence, valueText } from '../data/format';
import { helpLinks, symptomsOfOutcome } from '../help/links';
import { confirm } from '../ui/dialog';
import { toast } from '../ui/toast';

function sendCommand({ site, id }: Panel, command: Command): Promise<Result> {
  return resultAt(site.name, { ...command, target: { panels: [id] } });
}

/** Shows an error unless the result is OK. `set` is what was to be set. */
function succeeded(name: string, { outcome, detail = '' }: Result, set?: Values): boolean {
  // When it is superseded, the result of the user's newer value speaks for both.
  if (outcome !== 'OK' && outcome !== 'SUPERSEDED') {
    const words = `${label(name)}: ${outcome?.toLowerCase()}. ${sentence(detail)}`;
    toast('bad', words, helpLinks(symptomsOfOutcome(outcome, set)));
  }
  return outcome === 'OK';
}

export async function read(panel: Panel, name: string): Promise<Value | undefined> {
  const result = await sendCommand(panel, { get: [name] });
  return succeeded(name, result) ? result.values?.[name] : undefined;
}

export async function press(panel: Panel, key: string): Promise<void> {
  succeeded(key, await sendCommand(panel, { set: { key } }));
}

/** Asks first for what cannot be undone. Returns the new value, if it was set. */
export async function write(
  panel: Panel,
  { name = '', type, description = '', needs_force }: Profile.Setting,
  value: Value,
): Promise<Value | undefined> {
  const irreversible = needs_force || name === 'reboot';
  if (
    irreversible &&
    !(await confirm(`${label(name)}: ${panel.name}?`, description, label(name)))
  ) {
    return undefined;
  }
  const set = { [name]: value };
  let result = await sendCommand(panel, { set, force: needs_force });
  if (result.can_force && name === 'power') {
    const title = `${panel.name} may not wake again`;
    const words = [sentence(result.detail ?? ''), helpLinks(['It will not go off'])];
    if (!(await confirm(title, words, 'Switch off anyway'))) return undefined;
    result = await sendCommand(panel, { set, force: true });
  }
  if (!succeeded(name, result, set)) return undefined;

  const now = result.values?.[name] ?? value;
  const what = type === 'ACTION' ? label(name) : `${label(name)}: ${valueText(now)}`;
  toast('good', `${what} (${result.verified ? 'confirmed' : 'acknowledged'})`);
  return now;
}
