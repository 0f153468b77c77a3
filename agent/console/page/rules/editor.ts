// The page that creates, changes, copies and deletes a schedule or a policy.
import type { Site } from '../data/fleet';
import { label, someNames } from '../data/format';
import { type Child, div, form, h } from '../ui/dom';
import { icon } from '../ui/icons';
import { guardEdits } from '../ui/leaving';
import {
  backLink,
  banner,
  bannerArea,
  busy,
  busyButton,
  card,
  empty,
  pageHeader,
  showFaults,
} from '../ui/parts';
import { toast } from '../ui/toast';
import { address, type Context } from '../view';
import { allCopies, type Copies, editorAddress, unusedId } from './copies';
import { type Proposal, propose } from './effect';
import type { WatchCatalog } from './entries';
import { siteChips, targetFields } from './fields';
import { type Kind, type Rule, titleOf } from './kind';
import { isEmpty, reachView } from './reach';

export interface FormContext<R extends Rule> extends Context {
  /** The form changes it in place. */
  draft: R;
  /** It is neither stored nor a copy. */
  isFresh: boolean;
  sites: Set<Site>;
  panelsCard: HTMLElement;
  watchCatalog: WatchCatalog;
}

export interface Form {
  cards: Child;
  aside: Child;
  changed(): void;
  /** What the user has yet to give, in words. */
  missing?(): string | false;
}

export interface Editor<R extends Rule> {
  kind: Kind<R>;
  fresh(): R;
  form(context: FormContext<R>): Form;
}

/** Empty fields are left out, so that undoing an edit leaves nothing to save. */
function fingerprint(draft: Rule, sites: Set<Site>): string {
  const withoutEmpty = (key: string, value: unknown): unknown =>
    value === '' || (Array.isArray(value) && value.length === 0) || (key === 'all' && !value)
      ? undefined
      : value;
  return JSON.stringify([draft, [...sites].map(({ name }) => name).sort()], withoutEmpty);
}

function saving<R extends Rule>(kind: Kind<R>, rule: R, sites: Site[], had: Site[]): Proposal {
  const { name = '' } = rule;
  const dropped = had.filter((site) => !sites.includes(site));
  const isNew = (site: string): boolean => had.every((holder) => holder.name !== site);
  const heading = dropped.length > 0 ? `Saved at ${someNames(sites)}` : undefined;
  return {
    question: `Save ${titleOf(rule)}?`,
    verb: 'Save',
    steps: [
      { sites, edit: kind.put(rule), heading, isNew },
      { sites: dropped, edit: kind.remove(name), heading: `Deleted at ${someNames(dropped)}` },
    ],
  };
}

function deleting<R extends Rule>(kind: Kind<R>, { rule, sites }: Copies<R>): Proposal {
  const steps = [{ sites, edit: kind.remove(rule.name ?? '') }];
  return { question: `Delete ${titleOf(rule)} at ${someNames(sites)}?`, verb: 'Delete', steps };
}

/** With `copy` in the address, `source` is only the pattern of a new rule. */
function editorPage<R extends Rule>(
  context: Context,
  { kind, fresh, form: makeForm }: Editor<R>,
  source: Copies<R> | undefined,
): HTMLElement {
  const { fleet, mayChange, parameters, signal } = context;
  const stored = parameters.has('copy') ? undefined : source;
  const draft = structuredClone(source?.rule) ?? fresh();
  if (source && !stored) Object.assign(draft, { name: '', title: `${titleOf(draft)} (copy)` });
  const target = (draft.target ??= {});
  const sites = new Set(source?.sites ?? fleet.sites.filter((site) => site.status.online));
  const added = fleet.site(parameters.get('add') ?? '');
  if (added) sites.add(added);
  // Where it is, or may be after a save that failed in part.
  const had = new Set(stored?.sites);

  const reach = reachView(fleet, signal);
  const panels = [siteChips(fleet, sites), targetFields(fleet, target), reach];
  const parts = makeForm({
    ...context,
    draft,
    isFresh: !source,
    sites,
    panelsCard: card('Panels', panels),
    watchCatalog: reach.watchCatalog,
  });
  const changed = (): void => {
    reach.update([...sites], target);
    parts.changed();
  };
  let saved = fingerprint(draft, sites);
  guardEdits(signal, () => mayChange && fingerprint(draft, sites) !== saved);

  const problems = bannerArea('alert');
  const finish = (faults: string[] | undefined, done: string): void => {
    showFaults(problems, `Not ${done}.`, ...(faults ?? []));
    if (faults?.length) problems.scrollIntoView({ block: 'center' });
    if (faults?.length !== 0) return;
    saved = fingerprint(draft, sites);
    toast('good', `${label(kind.noun)} ${titleOf(draft)} ${done}.`);
    if (!signal.aborted) location.hash = address(kind.plural);
  };
  const store = async (): Promise<void> => {
    const missing =
      (sites.size === 0 && 'Choose at least one site.') ||
      (isEmpty(target) && 'Choose its panels: every panel, tags or single panels.') ||
      parts.missing?.();
    if (missing) return finish([missing], 'saved');
    const name = draft.name || unusedId(fleet, kind, titleOf(draft));
    const holders = [...had].filter((site) => kind.storedAt(site).has(name));
    const proposal = saving(kind, { ...draft, name }, [...sites], holders);
    const onAgreed = (): void => {
      draft.name = name;
      for (const site of sites) had.add(site);
    };
    finish(await propose({ ...proposal, onAgreed }, mayChange), 'saved');
  };

  const save = h('button', { class: 'button primary' }, mayChange ? 'Save' : 'Show effect');
  const storedActions = (copies: Copies<R>): Child => {
    const erase = async (): Promise<void> =>
      finish(await propose(deleting(kind, copies), mayChange), 'deleted');
    const remove = busyButton('Delete', erase, { icon: 'trash' });
    const href = editorAddress(kind, copies, { copy: 'yes' });
    return [h('a', { class: 'button', href }, icon('copy'), 'Copy'), remove];
  };

  changed();
  const page = form(
    'page',
    () => busy(save, store),
    backLink(label(kind.plural), address(kind.plural)),
    pageHeader(
      stored ? titleOf(stored.rule) : `New ${kind.noun}`,
      stored?.rule.title && `Its id is ${stored.rule.name}`,
      mayChange && stored && storedActions(stored),
      save,
    ),
    !mayChange && banner('plain', 'You can try changes here.', 'Only an operator can save them.'),
    problems,
    div('columns even', div('stack', parts.cards), div('stack sticky', parts.aside)),
  );
  page.oninput = page.onchange = changed;
  return page;
}

export function ruleEditor<R extends Rule>(context: Context, editor: Editor<R>): HTMLElement {
  const { fleet, parameters } = context;
  const { kind } = editor;
  const name = parameters.get('name');
  const source = allCopies(fleet, kind).find(
    ({ rule, sites }) =>
      rule.name === name && sites.some((site) => site.name === parameters.get('site')),
  );
  if (source || !name) return editorPage(context, editor, source);
  return div(
    'page',
    backLink(label(kind.plural), address(kind.plural)),
    pageHeader(name, undefined),
    empty(kind.icon, `No such ${kind.noun}`),
  );
}
