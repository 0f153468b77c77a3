/** Calls `action` once the calls have paused for `delay` ms. */
export function debounce<Args extends unknown[]>(
  delay: number,
  action: (...args: Args) => void,
): (...args: Args) => void {
  let timer = 0;
  return (...args) => {
    clearTimeout(timer);
    timer = setTimeout(action, delay, ...args);
  };
}

/** Gathers calls into one before the next frame. */
export function perFrame(action: () => void): () => void {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      action();
    });
  };
}

/** Gives out signals of which only the newest is alive, so a late answer never beats a newer one. */
export function newestOnly(outer: AbortSignal): () => AbortSignal {
  let current = new AbortController();
  outer.addEventListener('abort', () => current.abort());
  return () => {
    current.abort();
    current = new AbortController();
    if (outer.aborted) current.abort();
    return current.signal;
  };
}

/** Wraps `action` so that it runs only when its arguments differ from those of the call before. */
export function onChange<Keys extends unknown[]>(
  action: (...keys: Keys) => unknown,
): (...keys: Keys) => void {
  let last: Keys | undefined;
  return (...keys) => {
    if (last?.length === keys.length && keys.every((key, i) => key === last?.[i])) return;
    last = keys;
    action(...keys);
  };
}
