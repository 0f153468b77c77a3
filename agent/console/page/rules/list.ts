// The page that lists the schedules or the policies of every site.
import type { Target } from 'messages';
import { label, number, sentence, someNames, someOf } from '../data/format';
import { type Child, div, h, refill } from '../ui/dom';
import { icon } from '../ui/icons';
import { badge, banner, empty, hint, pageHeader } from '../ui/parts';
import { address, type Context } from '../view';
import { allCopies, type Copies, editorAddress } from './copies';
import { type Kind, type Rule, titleOf } from './kind';

function targetText(target: Target = {}): string {
  const { all, tags = [], panels = [], with_tags, except_tags = [], except_panels = [] } = target;
  const left = [...except_tags, ...except_panels];
  return [
    all ? 'Every panel' : someOf([...tags, ...panels]),
    with_tags && `only with ${someOf(with_tags)}`,
    left.length > 0 && `except ${someOf(left)}`,
  ]
    .filter(Boolean)
    .join(', ');
}

export function ruleCard<R extends Rule>(
  kind: Kind<R>,
  copies: Copies<R>,
  body: Child,
  badges: Child,
): HTMLElement {
  const { rule, sites } = copies;
  const { name = '', target, priority } = rule;

  const faults = sites.flatMap((site) => {
    const [, cause] = Object.entries(kind.faultsAt(site) ?? {}).find(([id]) => id === name) ?? [];
    return cause ? banner('bad', `It cannot run at ${site.name}.`, sentence(cause)) : [];
  });
  return h(
    'article',
    { class: 'card rule', 'aria-label': titleOf(rule) },
    h(
      'div',
      {},
      h('h2', {}, h('a', { href: editorAddress(kind, copies) }, titleOf(rule))),
      hint(`${targetText(target)} · at ${someNames(sites)}`),
    ),
    faults.slice(0, 3),
    body,
    div(
      'badges',
      sites.some((site) => !site.current) && badge('warn', 'Stale'),
      badges,
      priority ? badge('plain', `Priority ${number(priority)}`) : undefined,
    ),
  );
}

interface List<R extends Rule> {
  kind: Kind<R>;
  subtitle: string;
  /** Shown while there is none. */
  introduction: string;
  actions?: Child;
  cards(all: Copies<R>[]): HTMLElement[];
}

export function ruleList<R extends Rule>(
  { fleet, mayChange, signal }: Context,
  { kind, subtitle, introduction, actions, cards }: List<R>,
): HTMLElement {
  const list = h('div');
  fleet.watch(signal, () => {
    const all = allCopies(fleet, kind);
    const none = empty(kind.icon, `No ${kind.plural} yet`, introduction);
    refill(list, all.length > 0 ? div('cards', cards(all)) : none);
  });
  const create = { class: 'button primary', href: address(kind.noun) };
  return div(
    'page',
    pageHeader(
      label(kind.plural),
      subtitle,
      mayChange && [actions, h('a', create, icon('plus'), `New ${kind.noun}`)],
    ),
    list,
  );
}
