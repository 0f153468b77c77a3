// Which panels a draft's target includes, as the console works it out.
import type { Reach, SiteEdit, Target } from 'messages';
import { json } from '../data/api';
import type { Fleet, Panel, Site } from '../data/fleet';
import { count, errorText, namesOf, sentence, someNames } from '../data/format';
import { catalogOf, isKeepable } from '../settings/catalog';
import { fill } from '../ui/dom';
import { banner, bannerArea, hint } from '../ui/parts';
import { debounce, newestOnly, onChange } from '../ui/timing';
import type { WatchCatalog } from './entries';

export const isEmpty = ({ all, tags, panels }: Target = {}): boolean =>
  !all && !tags?.length && !panels?.length;

interface ReachView {
  element: HTMLElement;
  /** The settings of those panels, or of the whole fleet while there are none. */
  watchCatalog: WatchCatalog;
  update(sites: Site[], target: Target): void;
}

export function reachView(fleet: Fleet, signal: AbortSignal): ReachView {
  const element = bannerArea('status');
  const changes = new EventTarget();
  let catalog = catalogOf(fleet.panels, isKeepable);

  const show = (panels: Panel[], warnings: string[]): void => {
    fill(
      element,
      banner('note', `Aims at ${count(panels.length, 'panel')}.`, someNames(panels, 5)),
      warnings.map((warning) => banner('warn', 'Check this.', sentence(warning))),
    );
    catalog = catalogOf(panels.length > 0 ? panels : fleet.panels, isKeepable);
    changes.dispatchEvent(new Event('change'));
  };
  const nextSignal = newestOnly(signal);
  const load = async (sites: string[], target: Target): Promise<void> => {
    const request = nextSignal();
    if (isEmpty(target)) return fill(element, hint('Choose every panel, tags or single panels.'));
    try {
      const body: SiteEdit = { sites, edit: { put_policy: { target } } };
      const reach = await json<Reach>('reach', { body, signal: request });
      const keys = new Set(reach.panels);
      const panels = fleet.panels.filter(({ key }) => keys.has(key));
      show(panels, reach.warnings ?? []);
    } catch (error) {
      if (!request.aborted) fill(element, hint(errorText(error)));
    }
  };
  const loadIfChanged = onChange<[string]>(
    debounce(200, (text: string) => load(...(JSON.parse(text) as [string[], Target]))),
  );
  return {
    element,
    watchCatalog(listener) {
      changes.addEventListener('change', () => listener(catalog));
      listener(catalog);
    },
    update: (sites, target) => loadIfChanged(JSON.stringify([namesOf(sites), target])),
  };
}
