// One panel's page.
import type { PanelState, Values } from 'messages';
import { json } from '../data/api';
import type { Panel } from '../data/fleet';
import { status } from '../fleet/status';
import { openHoldDialog } from '../holds/dialog';
import { openRemoveDialog } from '../inventory/bulk';
import { openPanelForm } from '../inventory/form';
import { type Child, div, fill, h, refill, span } from '../ui/dom';
import { backLink, busyButton, button, card, empty, pageHeader } from '../ui/parts';
import { debounce, newestOnly, onChange } from '../ui/timing';
import { address, type Context } from '../view';
import { write } from './command';
import { controlsCard } from './controls';
import { eventsCard } from './events';
import { historyCard } from './history';
import { remoteCard } from './remote';
import { explanation, identity, panelBanners, tiles } from './summary';

function powerButtons(panel: Panel): Child {
  const setting = panel.setting('power');
  if (!setting) return undefined;
  return (setting.options ?? ['on', 'off']).map((value) =>
    busyButton(
      value === 'standby' ? 'Standby' : `Switch ${value}`,
      () => write(panel, setting, value),
      value === 'on' ? { icon: 'power', kind: 'primary' } : {},
    ),
  );
}

/** The fleet's stream leaves the settings out, since only this page needs them. */
async function currentValues(panel: Panel, signal: AbortSignal): Promise<Values> {
  if (!panel.readings) return {};
  const request = { parameters: { site: panel.site.name, panel: panel.id }, signal };
  const { settings, source, temperatures_c } = await json<PanelState>('state', request);
  return { ...settings, ...(source && { source }), ...(temperatures_c && { temperatures_c }) };
}

function panelPage(panel: Panel, { fleet, mayChange }: Context, signal: AbortSignal): Child {
  const [title, subtitle] = [span('title'), span('line')];
  const [banners, readings, about] = [div('banners'), div('tiles'), h('div')];
  const hold = button('Hold', () => openHoldDialog([panel]), { icon: 'clock' });
  const power = h('fieldset', { class: 'actions' }, mayChange && [powerButtons(panel), hold]);
  const leave = (): unknown => (location.hash = address('fleet'));
  const editing =
    mayChange &&
    div(
      'actions',
      button('Edit', () => openPanelForm(panel.site, panel), { icon: 'pencil' }),
      button('Remove', () => openRemoveDialog([panel], leave), { icon: 'trash', compact: true }),
    );
  const remote = h('fieldset', {}, mayChange && remoteCard(panel));
  const controls = controlsCard(panel, mayChange);
  const history = historyCard(panel, signal);
  const events = eventsCard(panel, signal);

  const nextSignal = newestOnly(signal);
  const loadValues = (): void => {
    const request = nextSignal();
    currentValues(panel, request).then(controls.show, () => request.aborted || controls.show({}));
  };
  // The agent stores an event a moment after it publishes the state.
  const reloadHistory = onChange<unknown[]>(debounce(300, history.reload));
  const redraw = onChange<unknown[]>(() => {
    refill(title, panel.name);
    refill(subtitle, status(panel), h('span', {}, `${panel.site.name} · ${panel.id}`));

    refill(readings, tiles(panel));
    refill(about, identity(panel));
    power.disabled = remote.disabled = !panel.site.current;
    loadValues();
    void events.reload();
    reloadHistory(panel.condition.kind, panel.lastState?.serial_number);
  });
  fleet.watch(signal, () => {
    // These also hold the console's advice, which may come after the panel's state.
    refill(banners, panelBanners(panel), explanation(panel, mayChange));
    redraw(panel.info, panel.lastState, panel.site.current);
  });

  return [
    pageHeader(title, subtitle, power),
    banners,
    readings,
    div(
      'columns',
      div('stack', history, controls),
      div('stack aside', card('Identity', about, editing), remote),
      events,
    ),
  ];
}

export function panelView(context: Context): HTMLElement {
  const { fleet, parameters, signal } = context;
  const page = div('page');
  const nextSignal = newestOnly(signal);
  const build = onChange<[Panel | undefined, ...unknown[]]>((panel) => {
    const life = nextSignal();
    fill(
      page,
      backLink('Fleet', address('fleet')),
      panel
        ? panelPage(panel, context, life)
        : [
            pageHeader('Panel', parameters.get('id') ?? ''),
            empty('screen', 'No such panel', 'It is in no inventory now.'),
          ],
    );
  });
  fleet.watch(signal, () => {
    const panel = fleet.site(parameters.get('site') ?? '')?.panels.get(parameters.get('id') ?? '');
    build(panel, panel?.profile?.name, panel?.profile?.settings?.length);
  });
  return page;
}
