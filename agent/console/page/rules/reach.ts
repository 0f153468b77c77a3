// Which panels a draft's target includes, as the console works it out.
import type { Target } from 'messages';
import * as api from '../data/api';
import type { Fleet, Panel, Site } from '../data/fleet';
import { count, errorText, sentence, someOf } from '../data/format';
import { catalogOf, isLasting } from '../settings/catalog';
import { fill, h } from '../ui/dom';
import { banner, hint } from '../ui/parts';
import { debounce, newestOnly, onChange } from '../ui/timing';
import type { WatchCatalog } from './entries';

export const isEmpty = ({ all, tags, panels }: Target = {}): boolean =>
  !all && !tags?.length && !panels?.length;

export interface Reach {
  element: HTMLElement;
  /** The settings of those panels, or of the whole fleet while there are none. */
  watchCatalog: WatchCatalog;
  update(sites: Site[], target: Target): void;
}

export function reachView(fleet: Fleet, signal: AbortSignal): Reach {
  const element = h('div', { class: 'banners', role: 'status' });
  const changes = new EventTarget();
  let catalog = catalogOf(fleet.panels, isLasting);

  const show = (panels: Panel[], warnings: string[]): void => {
    const names = panels.map(({ name }) => name);
    fill(
      element,
      banner('note', `Aims at ${count(panels.length, 'panel')}.`, someOf(names, 5)),
      warnings.map((warning) => banner('warn', 'Check this.', sentence(warning))),
    );
    catalog = catalogOf(panels.length > 0 ? panels : fleet.panels, isLasting);
    changes.dispatchEvent(new Event('change'));
  };
  const nextSignal = newestOnly(signal);
  const load = async (sites: string[], target: Target): Promise<void> => {
    const request = nextSignal();
    if (isEmpty(target)) return fill(element, hint('Choose every panel, tags or single panels.'));
    try {
      const reach = await api.reach({ sites, edit: { put_policy: { target } } }, request);
      const keys = new Set(reach.panels);
      const panels = fleet.panels.filter(({ key }) => keys.has(key));
      show(panels, reach.warnings ?? []);
    } catch (error) {
      if (!request.aborted) fill(element, hint(errorText(error)));
    }
  };
  const loadIfChanged = onChange<[string]>(
    debounce(200, (json: string) => load(...(JSON.parse(json) as [string[], Target]))),
  );
  return {
    element,
    watchCatalog(listener) {
      changes.addEventListener('change', () => listener(catalog));
      listener(catalog);
    },
    update: (sites, target) => loadIfChanged(JSON.stringify([sites.map((s) => s.name), target])),
  };
}
