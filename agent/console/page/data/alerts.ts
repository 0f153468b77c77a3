// The console's list of alerts. It is asked for, and not streamed, so that a tab in the background
// still keeps its count without holding a connection.
import type { AlertOverview, Delivery, TestDeliveries } from 'messages';
import { call, json } from './api';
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
  const next = await json<AlertOverview>('alerts', { parameters, signal }).catch(() => undefined);
  if (signal?.aborted || (next?.revision ?? '') === parameters.revision) return;
  latest = next;
  fleet.notify();
}

export async function followAlerts(fleet: Fleet, signal: AbortSignal): Promise<void> {
  latest = undefined;
  while (!signal.aborted) {
    if (!fleet.loaded || fleet.connected || fleet.paused) {
      await refreshAlerts(fleet, signal);
    } else if (latest) {
      latest = undefined;
      fleet.notify();
    }
    await new Promise((resolve) => setTimeout(resolve, interval));
  }
}

export async function testRoutes(): Promise<Delivery[]> {
  return (await json<TestDeliveries>('notify-test', { body: {} })).deliveries ?? [];
}

export function removeSite(site: string): Promise<unknown> {
  return call('site', { method: 'DELETE', parameters: { site } });
}
