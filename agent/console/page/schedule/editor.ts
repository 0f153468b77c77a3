// Creates, changes and deletes a schedule.
import type { Schedule } from 'messages';
import type { Site } from '../data/fleet';
import { count } from '../data/format';
import { confirm, toast } from '../ui/dialog';
import { div, fill, h, refill } from '../ui/dom';
import { backLink, busy, button, card, empty, loading, banner, pageHeader } from '../ui/parts';
import { debounce, newestOnly } from '../ui/timing';
import { address, type Context } from '../view';
import { previewSwitches } from './preview';
import { aimedAt, allSchedules, type Copies, sendToSites } from './copies';
import { scheduleFields } from './form';
import { weekdays, weekView } from './week';

const names = (sites: Site[]): string => sites.map(({ name }) => name).join(', ');

/** Both return what went wrong, or nothing if the user thought better of it. */
async function store(draft: Schedule, sites: Site[], had: Site[]): Promise<string[] | undefined> {
  if (sites.length === 0) return ['Choose at least one site.'];
  const taken = sites.filter((site) => !had.includes(site) && site.schedules.has(draft.name ?? ''));
  const words = `There is another schedule of that name at ${names(taken)}.`;
  if (taken.length > 0 && !(await confirm(`Replace ${draft.name}?`, words, 'Replace'))) {
    return undefined;
  }
  const problems = await sendToSites(sites, { put_schedule: draft });
  const dropped = had.filter((site) => !sites.includes(site));
  return problems.length > 0 || dropped.length === 0 ? problems : erase(draft, dropped);
}

async function erase({ name }: Schedule, sites: Site[]): Promise<string[] | undefined> {
  const words = `It will no longer switch the panels at ${names(sites)}.`;
  if (!(await confirm(`Delete ${name}?`, words, 'Delete'))) return undefined;
  return sendToSites(sites, { delete_schedule: name });
}

function editor({ fleet, mayChange, signal }: Context, stored: Copies | undefined): HTMLElement {
  const had = stored?.sites ?? [];
  const sites = new Set(stored?.sites ?? fleet.sites.filter((site) => site.status.online));
  const draft: Schedule = structuredClone(stored?.schedule) ?? {
    name: '',
    windows: [{ days: weekdays.slice(0, 5), on_at: '08:00', off_at: '18:00' }],
  };
  const [reach, week, switches] = [h('span'), h('div'), div('stack', loading())];
  const problems = h('div', { class: 'banners', role: 'alert' });

  const nextSignal = newestOnly(signal);
  const previewSoon = debounce(250, async () => {
    const request = nextSignal();
    const content = await previewSwitches(draft, [...sites][0]?.health?.timezone, request);
    if (!request.aborted) fill(switches, content);
  });
  const changed = (): void => {
    refill(reach, `Aims at ${count(aimedAt(sites, draft.target).length, 'panel')}`);
    refill(week, weekView(draft.windows));
    previewSoon();
  };

  const finish = async (work: Promise<string[] | undefined>, done: string): Promise<void> => {
    const faults = await work;
    fill(
      problems,
      faults?.map((fault) => banner('bad', `Not ${done}.`, fault)),
    );
    if (faults?.length !== 0) return problems.scrollIntoView({ block: 'center' });
    toast('good', `Schedule ${draft.name} ${done}.`);
    if (!signal.aborted) location.hash = address('schedules');
  };
  const save = h('button', { class: 'button primary' }, 'Save');
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    void busy(save, () => finish(store(draft, [...sites], had), 'saved'));
  };
  const remove = button('Delete', () => finish(erase(draft, had), 'deleted'), {
    icon: 'trash',
  });

  const fields = scheduleFields(fleet, draft, sites, !stored);
  changed();
  return h(
    'form',
    { class: 'page', onsubmit, oninput: changed, onchange: changed },
    backLink('Schedules', address('schedules')),
    pageHeader(
      stored?.schedule.name ?? 'New schedule',
      reach,
      mayChange && [stored && remove, save],
    ),
    problems,
    div(
      'columns even',
      h('fieldset', { class: 'stack', disabled: !mayChange }, fields),
      div('stack sticky', card('Week', week), card('Coming switches', switches)),
    ),
  );
}

export function scheduleEditor(context: Context): HTMLElement {
  const { fleet, parameters } = context;
  const name = parameters.get('name');
  const stored = allSchedules(fleet).find(
    ({ schedule, sites }) =>
      schedule.name === name && sites.some((site) => site.name === parameters.get('site')),
  );
  if (stored || !name) return editor(context, stored);
  return div(
    'page',
    backLink('Schedules', address('schedules')),
    pageHeader(name, undefined),
    div('card', empty('calendar', 'No such schedule')),
  );
}
