// The console's routes. Paths are relative, so the page also works under a proxy's prefix.
import type { Answer, Command, PanelState, Period, Preview, Query, Result } from 'messages';
import type { Forecast, HolidayImport, HolidayUpload, Reach, SiteEdit } from 'messages';
import type { ImportPreview, SearchSteps, SheetUpload } from 'messages';
import type { Schedule, Session, Timeline } from 'messages';

/** Dispatched on `window` when the console no longer knows this user. */
export const signedOut = 'panelfleet:signed-out';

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
  if (response.status === 401 && route !== 'session') dispatchEvent(new Event(signedOut));
  const own = response.headers.get('Content-Type')?.startsWith('text/plain');
  throw new Error(own ? (await response.text()).trim() : `The proxy said ${response.status}.`);
}

export async function json<T>(route: string, options?: Call): Promise<T> {
  return (await call(route, options)).json();
}

/** Yields each line that is not empty, as it arrives. */
export async function* lines(response: Response): AsyncGenerator<string> {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let part = await reader?.read(); part && !part.done; part = await reader?.read()) {
    const found = (rest + part.value).split('\n');
    rest = found.pop() ?? '';
    yield* found.filter(Boolean);
  }
}

export const session = (): Promise<Session> => json('session');
export const signOut = (): Promise<Session> => json('session', { method: 'DELETE' });

export function signIn(user: string, password: string): Promise<Session> {
  return json('session', { body: { user, password } });
}

export function state(site: string, panel: string, signal: AbortSignal): Promise<PanelState> {
  return json('state', { parameters: { site, panel }, signal });
}

export function query(site: string, body: Query, signal: AbortSignal): Promise<Answer> {
  return json('query', { parameters: { site }, body, signal });
}

export function timeline(
  site: string,
  panel: string,
  body: Period,
  signal: AbortSignal,
): Promise<Timeline> {
  return json('timeline', { parameters: { site, panel }, body, signal });
}

export function preview(body: Schedule, signal: AbortSignal): Promise<Preview> {
  return json('preview', { body, signal });
}

export function reach(body: SiteEdit, signal: AbortSignal): Promise<Reach> {
  return json('reach', { body, signal });
}

export const dryRun = (body: SiteEdit): Promise<Forecast> => json('dry-run', { body });

/** The bytes go as they are, whatever their encoding. */
export function base64(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(';base64,')[1] ?? '');
    reader.onerror = () => reject(new Error('The file cannot be read.'));
    reader.readAsDataURL(file);
  });
}

export function previewImport(site: string, body: SheetUpload): Promise<ImportPreview> {
  return json('inventory/import', { parameters: { site }, body });
}

export function searchSteps(range: string): Promise<SearchSteps> {
  return json('inventory/search', { parameters: { range } });
}

export function importHolidays(body: HolidayUpload): Promise<HolidayImport> {
  return json('holidays', { body });
}

/**
 * Sends one command a site, and reports each result until the console ends the stream. A result
 * with no `panel` stands for the rest of its site's. It never fails: what it returns holds for
 * whatever has no result because the stream broke.
 */
export async function send(
  commands: Map<string, Command>,
  onResult: (result: Result) => void,
): Promise<Result> {
  let detail = 'The connection to the console was lost, so the outcome is unknown.';
  try {
    const response = await call('commands', { body: { commands: Object.fromEntries(commands) } });
    for await (const line of lines(response)) onResult(JSON.parse(line));
  } catch (error) {
    if (!(error instanceof TypeError)) detail = (error as Error).message;
  }
  return { outcome: 'INTERRUPTED', detail };
}

/** For a command that has one result at each site. */
export async function resultsOf(sites: string[], command: Command): Promise<Result[]> {
  // Each site gets its own copy, and a request holds 256 KiB.
  const size = new Blob([JSON.stringify(command)]).size + 100;
  const perRequest = Math.max(1, Math.floor(250_000 / size));
  const results = new Map<string | undefined, Result>();
  for (let i = 0; i < sites.length; i += perRequest) {
    const some = sites.slice(i, i + perRequest);
    const fallback = await send(new Map(some.map((site) => [site, command])), (result) =>
      results.set(result.site, result),
    );
    for (const site of some) if (!results.has(site)) results.set(site, { ...fallback, site });
  }
  return sites.flatMap((site) => results.get(site) ?? []);
}
