// Keeps a Fleet up to date from the console's event stream.
import type { FleetUpdate } from 'messages';
import { call, lines } from './api';
import type { Fleet } from './fleet';

/** The console says something every ten seconds. */
const longestSilence = 25_000;
const retryPause = 1500;
/** A browser allows only six connections to a host, so tabs out of sight give theirs up. */
const hiddenGrace = 5000;

async function readStream(fleet: Fleet, connection: AbortController): Promise<void> {
  const hangUp = (): void => connection.abort();
  let watchdog = setTimeout(hangUp, longestSilence);
  let first: FleetUpdate[] | undefined = [];
  try {
    for await (const line of lines(await call('fleet', { signal: connection.signal }))) {
      clearTimeout(watchdog);
      watchdog = setTimeout(hangUp, longestSilence);
      const update: FleetUpdate = JSON.parse(line.slice('data: '.length));
      if (!first) {
        fleet.apply([update]);
      } else if (first.push(update) && update.complete) {
        fleet.replace(first);
        first = undefined;
      }
    }
  } catch {
    // However the stream ends, the answer is to connect again.
  }
  clearTimeout(watchdog);
}

function untilVisible(): Promise<unknown> {
  return new Promise((resolve) =>
    document.addEventListener('visibilitychange', resolve, { once: true }),
  );
}

export async function followFleet(fleet: Fleet, signal: AbortSignal): Promise<void> {
  let connection = new AbortController();
  let hiding = 0;
  const onVisibility = (): void => {
    clearTimeout(hiding);
    if (document.hidden) hiding = setTimeout(() => connection.abort(), hiddenGrace);
  };
  document.addEventListener('visibilitychange', onVisibility, { signal });
  signal.addEventListener('abort', () => connection.abort());

  while (!signal.aborted) {
    onVisibility();
    await readStream(fleet, connection);
    fleet.disconnect(document.hidden);
    await (document.hidden ? untilVisible() : new Promise((go) => setTimeout(go, retryPause)));
    connection = new AbortController();
  }
}
