// The console's list of alerts. It is asked for, and not streamed, so that a tab in the background
// still keeps its count without holding a connection.
import type { AlertOverview, Delivery, TestDeliveries } from 'messages';
import { call } from './api';
import type { Fleet } from './fleet';

const interval = 2000;

let latest: AlertOverview | undefined;

/** Absent until the console has answered, and while it does not. */
export const overview = (): AlertOverview | undefined => latest;

/** Those that are neither silenced nor in maintenance. */
export const alertCount = (): number => latest?.alerts?.filter(({ muted }) => !muted).length ?? 0;

export function guideOf(alert: string | undefined): AlertOverview.Guide {
  return latest?.guides?.find((guide) => guide.alert === alert) ?? {};
}

/** Tells the fleet's watchers of each change. */
export async function refreshAlerts(fleet: Fleet, signal?: AbortSignal): Promise<void> {
  const parameters = { revision: latest?.revision ?? '' };
  const next: AlertOverview | undefined = await call('alerts', { parameters, signal })
    .then((response) => response.json())
    .catch(() => undefined);
  if (signal?.aborted || (next?.revision ?? '') === parameters.revision) return;
  latest = next;
  fleet.apply([]);
}

export async function followAlerts(fleet: Fleet, signal: AbortSignal): Promise<void> {
  latest = undefined;
  while (!signal.aborted) {
    if (!fleet.loaded || fleet.connected || fleet.resting) {
      await refreshAlerts(fleet, signal);
    } else if (latest) {
      latest = undefined;
      fleet.apply([]);
    }
    await new Promise((resolve) => setTimeout(resolve, interval));
  }
}

export async function testRoutes(): Promise<Delivery[]> {
  const outcomes: TestDeliveries = await (await call('notify-test', { body: {} })).json();
  return outcomes.deliveries ?? [];
}

export function removeSite(site: string): Promise<unknown> {
  return call('site', { method: 'DELETE', parameters: { site } });
}
