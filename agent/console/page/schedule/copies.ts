// Each site stores its own schedules. The page treats equal copies as one.
import type { Command, Schedule, Target } from 'messages';
import { resultsOf } from '../data/api';
import { type Fleet, naturalOrder, type Panel, type Site } from '../data/fleet';
import { sentence } from '../data/format';

export interface Copies {
  schedule: Schedule;
  sites: Site[];
}

function sortKeys(_: string, value: unknown): unknown {
  const isRecord = value instanceof Object && !Array.isArray(value);
  return isRecord ? Object.fromEntries(Object.entries(value).sort()) : value;
}

export function allSchedules(fleet: Fleet): Copies[] {
  const byContent = new Map<string, Copies>();
  for (const site of fleet.sites) {
    for (const schedule of site.schedules.values()) {
      const content = JSON.stringify(schedule, sortKeys);
      if (!byContent.has(content)) byContent.set(content, { schedule, sites: [] });
      byContent.get(content)?.sites.push(site);
    }
  }
  return [...byContent.values()].sort((a, b) => naturalOrder(a.schedule.name, b.schedule.name));
}

export function aimedAt(sites: Iterable<Site>, { all, panels, tags }: Target = {}): Panel[] {
  return [...sites]
    .flatMap((site) => [...site.panels.values()])
    .filter(
      ({ id, info }) => all || panels?.includes(id) || info.tags?.some((t) => tags?.includes(t)),
    );
}

/** Gives each site the command, and returns what went wrong. */
export async function sendToSites(sites: Site[], command: Command): Promise<string[]> {
  if (sites.length === 0) return [];
  const all = await resultsOf(
    sites.map(({ name }) => name),
    command,
  );
  return all
    .filter(({ outcome }) => outcome !== 'OK')
    .map(({ site, detail = '' }) => `Site ${site}: ${sentence(detail)}`);
}
