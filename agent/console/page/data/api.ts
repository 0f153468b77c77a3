// Requests to the console. Paths are relative, so the page also works under a proxy's prefix.
import type { Session } from 'messages';
import { afterClick } from './click';

/** Dispatched on `window` with the new `Session` as its detail, which is empty after a sign-out. */
export const sessionChanged = 'panelfleet:session';

export function announceSession(detail: Session): void {
  dispatchEvent(new CustomEvent(sessionChanged, { detail }));
}

interface Call {
  method?: string;
  parameters?: Record<string, string>;
  body?: unknown;
  signal?: AbortSignal;
}

/** Fails with words for the user. */
export async function call(route: string, options: Call = {}): Promise<Response> {
  const { body, signal, parameters, method = body ? 'POST' : 'GET' } = options;
  const url = `api/${route}${parameters ? `?${new URLSearchParams(parameters)}` : ''}`;
  const headers = body ? { 'Content-Type': 'application/json' } : undefined;
  const response = await fetch(url, { method, signal, headers, body: JSON.stringify(body) }).catch(
    () => Promise.reject(new Error('The console cannot be reached.')),
  );
  if (response.ok) return response;
  if (response.status === 401 && route !== 'session') announceSession({});
  const own = response.headers.get('Content-Type')?.startsWith('text/plain');
  throw new Error(own ? (await response.text()).trim() : `The proxy said ${response.status}.`);
}

export async function json<T>(route: string, options?: Call): Promise<T> {
  const answer = await (await call(route, options)).json();
  await afterClick();
  options?.signal?.throwIfAborted();
  return answer;
}

/** Yields each line that is not empty, as it arrives. */
export async function* lines(response: Response): AsyncGenerator<string> {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let part = await reader?.read(); part && !part.done; part = await reader?.read()) {
    const found = (rest + part.value).split('\n');
    rest = found.pop() ?? '';
    await afterClick();
    yield* found.filter(Boolean);
  }
}

/** The bytes go as they are, whatever their encoding. */
export function base64(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(';base64,')[1] ?? '');
    reader.onerror = () => reject(new Error('The file cannot be read.'));
    reader.readAsDataURL(file);
  });
}
