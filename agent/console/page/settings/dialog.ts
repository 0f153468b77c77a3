// Sets any one setting on several panels.
import type { Value } from 'messages';
import type { Panel } from '../data/fleet';
import { count, label } from '../data/format';
import { runWithProgress } from '../fleet/progress';
import { confirm, formDialog } from '../ui/dialog';
import { type Child, div, fill, h } from '../ui/dom';
import { field } from '../ui/inputs';
import { banner, hint } from '../ui/parts';
import { catalogOf, firstValue, settingText } from './catalog';
import { settingOptions, valueField } from './fields';

function governedNote(panels: Panel[], name: string): Child {
  const ownName = (panel: Panel): string =>
    name !== 'light_level' ? name : panel.setting('backlight') ? 'backlight' : 'brightness';
  const governed = panels.filter((panel) => panel.state?.wanted?.settings?.[ownName(panel)]);
  return (
    governed.length > 0 &&
    banner(
      'plain',
      `This lasts an hour on ${count(governed.length, 'panel')}.`,
      'Then a policy or schedule sets it back. For a lasting change, edit that instead.',
    )
  );
}

export function openSettingDialog(panels: Panel[]): void {
  const catalog = catalogOf(panels);
  const details = div('stack');
  let value: Value = '';

  const draw = (): void => {
    const shared = catalog.settings.get(chooser.value);
    if (!shared) return fill(details, hint('These panels have nothing to set.'));
    value = firstValue(shared);
    fill(
      details,
      valueField(catalog, chooser.value, value, (next) => (value = next)),
      shared.setting.description && hint(shared.setting.description),
      governedNote(panels, chooser.value),
    );
  };
  const apply = async (): Promise<void> => {
    const name = chooser.value;
    const { type, description = '', needs_force } = catalog.settings.get(name)?.setting ?? {};
    const action = type === 'ACTION' ? label(name) : settingText(name, value);
    const question = `${action} on ${count(panels.length, 'panel')}?`;
    const drastic = needs_force || type === 'ACTION';
    if (drastic && !(await confirm(question, description, label(name)))) return;
    runWithProgress(action, panels, { set: { [name]: value }, force: needs_force });
  };
  const chooser = h('select', { required: true, onchange: draw }, settingOptions(catalog));
  draw();
  formDialog(
    `Change a setting of ${count(panels.length, 'panel')}`,
    [field('Setting', chooser), details],
    'Set',
    apply,
  );
}
