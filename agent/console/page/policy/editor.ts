// The form of a policy.
import type { Policy } from 'messages';
import { type Form, type FormContext, ruleEditor } from '../rules/editor';
import { dayChips, listEditor, settingsEditor, timeField } from '../rules/entries';
import { browserZone, nameField, priorityField, zoneField } from '../rules/fields';
import { policies } from '../rules/kind';
import { weekView } from '../rules/week';
import { type Child, div, h, refill } from '../ui/dom';
import { question } from '../ui/inputs';
import { card, hint } from '../ui/parts';
import type { Context } from '../view';

const evening = (): Policy.Hours => ({ from: '18:00', to: '24:00' });

/** The hours are kept aside while the policy is for always, in case the user changes back. */
function hoursFields(policy: Policy): Child {
  const during = policy.during ?? [evening()];
  const timed = h('fieldset', { class: 'stack' });
  const show = (isTimed: boolean): void => {
    timed.hidden = timed.disabled = !isTimed;
    policy.during = isTimed ? during : undefined;
  };
  const list = listEditor('hours', during, evening, (hours) => [
    dayChips(hours),
    div('fields', timeField('From', hours, 'from', true), timeField('To', hours, 'to', true)),
  ]);
  timed.append(list, zoneField(policy));
  show(Boolean(policy.during));
  return [
    question(
      'It applies',
      [
        [false, 'Always', 'Whenever a panel is on.'],
        [true, 'At certain hours', 'Afterwards the earlier values return.'],
      ],
      Boolean(policy.during),
      show,
    ),
    timed,
  ];
}

function options(policy: Policy): Child {
  return [
    question(
      'If a panel has another value',
      [
        [false, 'Set it right', 'An alert is raised only if that fails.'],
        [true, 'Only report it', 'An alert is raised, and the value stays.'],
      ],
      Boolean(policy.report_only),
      (reportOnly) => (policy.report_only = reportOnly || undefined),
    ),
    priorityField(policy, 'Where two policies want the same setting, the highest decides.'),
  ];
}

function form({ draft, panelsCard, watchCatalog }: FormContext<Policy>): Form {
  const set = (draft.set ??= {});
  const week = h('div');
  const explanation = [
    hint('A policy never switches a panel on or off, and leaves a dark one alone.'),
    hint('One with hours goes ahead of a schedule’s settings. One for always comes after them.'),
  ];
  return {
    cards: [
      card('Policy', nameField(draft, 'Shop floor')),
      panelsCard,
      card('Settings', settingsEditor(set, 'Add a setting…', watchCatalog)),
      card('Hours', hoursFields(draft)),
      card('Options', options(draft)),
    ],
    aside: card('Week', [week, explanation]),
    changed() {
      const hours = draft.during ?? [{ from: '00:00', to: '24:00' }];
      refill(
        week,
        weekView(hours.map(({ days, from, to }) => ({ days, on_at: from, off_at: to }))),
      );
    },
    missing: () =>
      (Object.keys(set).length === 0 && 'Add at least one setting.') ||
      (draft.during?.length === 0 && 'Add its hours, or let it apply always.'),
  };
}

export function policyEditor(context: Context): HTMLElement {
  return ruleEditor(context, { kind: policies, fresh: () => ({ timezone: browserZone() }), form });
}
